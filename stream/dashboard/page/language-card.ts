import { formatCount } from '../../../api/wording.ts';
import { swatch } from '../../../report/look/blocks.ts';
import { element } from '../../../report/look/dom.ts';
import { formatShort } from '../../../report/look/format.ts';
import type { WindowStats } from '../../state/format.ts';
import { coverageNote, pushesText, repositoriesMark } from '../../view.ts';

export function languageCard(stats: WindowStats, colour: string): HTMLElement {
  const note = coverageNote(stats);
  const card = element(
    'article',
    { class: 'card language' },
    element('h3', {}, swatch(colour), stats.language),
    element(
      'dl',
      { class: 'totals' },
      total('Repositories', repositoriesMark(stats) + formatCount(stats.repositories)),
      total('In the window', pushesText(stats)),
    ),
    note && element('p', { class: 'warning' }, `This window is ${note}.`),
    element('h4', {}, 'Top words'),
    words(stats),
    stats.mostStarred.length > 0 && element('h4', {}, 'Most starred in the window'),
    element('ol', { class: 'starred' }, ...stats.mostStarred.map(repository)),
  );
  card.style.setProperty('--colour', colour);
  return card;
}

function total(label: string, value: string): HTMLElement {
  const name = element('dt', { class: 'note' }, label);
  return element('div', {}, name, element('dd', { class: 'figure' }, value));
}

function words({ topWords, estimated }: WindowStats): HTMLElement {
  if (topWords.length === 0) return element('p', { class: 'note' }, 'No descriptions yet.');
  const rows = topWords.map(({ word, count }) => {
    const figure = element('span', { class: 'note' }, (estimated ? '~' : '') + formatCount(count));
    const row = element('li', {}, element('bdi', { class: 'clipped' }, word), figure);
    row.style.setProperty('--share', `${(100 * count) / topWords[0].count}%`);
    return row;
  });
  return element('ol', { class: 'words' }, ...rows);
}

function repository({ name, stars, description }: WindowStats['mostStarred'][number]): HTMLElement {
  return element(
    'li',
    {},
    element('bdi', { class: 'clipped' }, name),
    element('span', { class: 'note' }, `★ ${formatShort(stars)}`),
    element('bdi', { class: 'note clipped', title: description }, description || 'No description'),
  );
}
