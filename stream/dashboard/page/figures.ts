import { formatCount, formatNumber } from '../../../api/wording.ts';
import { card, seriesColour, tiles } from '../../../report/look/blocks.ts';
import { element } from '../../../report/look/dom.ts';
import { pushesText, repositoriesMark, type StreamView } from '../../view.ts';
import { languageCard } from './language-card.ts';
import { pushesChart } from './pushes-chart.ts';
import { starsChart } from './stars-chart.ts';
import { clockTime, lengthOfTime } from './times.ts';

type Languages = StreamView['languages'];

/** Everything that changes when a window closes. */
export function figures({ window, languages, watching }: StreamView): HTMLElement[] {
  if (!window || languages.length === 0) {
    const note = `Watching ${watching.join(', ')}. Figures appear here when a window closes.`;
    return [card('Waiting for a window', note)];
  }
  const length = lengthOfTime((Date.parse(window.end) - Date.parse(window.start)) / 1000);
  const coloured = languages.map((stats) => ({
    ...stats,
    name: stats.language,
    colour: seriesColour(watching.indexOf(stats.language)),
  }));
  const bars = coloured.map((stats) => ({ ...stats, value: stats.averageStars }));
  return [
    totals(languages, length),
    element(
      'section',
      { class: 'charts', 'aria-label': 'Charts' },
      card('Pushes per window', `Repositories pushed in each ${length}`, pushesChart(coloured)),
      card('Average stars', 'Of every repository seen, by its latest count', starsChart(bars)),
    ),
    element(
      'section',
      { class: 'languages', 'aria-label': 'Languages' },
      ...coloured.map((stats) => languageCard(stats, stats.colour)),
    ),
    ...footnotes(languages).map((text) => element('p', { class: 'note footnote' }, text)),
  ];
}

function totals(languages: Languages, length: string): HTMLElement {
  const sum = (part: (stats: Languages[number]) => number): number =>
    languages.reduce((total, stats) => total + part(stats), 0);
  const repositories = sum((stats) => stats.repositories);
  const stars = sum((stats) => stats.averageStars * stats.repositories);
  const estimated = languages.some((stats) => stats.estimated);
  const missedPushes = languages.some((stats) => stats.missedPushes);
  const partial = languages.find(({ coverage }) => coverage !== 'complete') ?? languages[0];
  const [busiest] = languages.toSorted((a, b) => b.pushedInWindow - a.pushedInWindow);
  const pushed = sum((stats) => stats.pushedInWindow);
  return tiles([
    {
      label: 'Repositories',
      value: repositoriesMark({ estimated, missedPushes }) + formatCount(repositories),
      note: `since ${clockTime(languages.map(({ since }) => since).sort()[0])}`,
    },
    {
      label: 'Pushed',
      value: pushesText({ ...partial, pushedInWindow: pushed }),
      note: `in the last ${length} window`,
    },
    {
      label: 'Average stars',
      value: (estimated ? '~' : '') + formatNumber(stars / (repositories || 1)),
      note: 'across the languages',
    },
    {
      label: 'Busiest',
      value: pushed > 0 ? busiest.language : '–',
      note: `${Math.round((100 * busiest.pushedInWindow) / (pushed || 1))}% of pushes seen`,
    },
  ]);
}

function footnotes(languages: Languages): string[] {
  return [
    languages.some(({ missedPushes }) => missedPushes) &&
      '≥ marks a lower bound: some pushes were missed, and stars and words describe those that were seen.',
    languages.some(({ estimated }) => estimated) &&
      '~ marks an estimate: more repositories were seen than maxRepositories lets the stream remember.',
  ].filter((text) => text !== false);
}
