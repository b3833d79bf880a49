import { formatCount, inWords, plural } from '../../../api/wording.ts';
import type { FindingOf } from '../../findings.ts';
import { card, table } from '../../look/blocks.ts';
import { barChart, lineChart, numberAxis } from '../../look/charts.ts';
import { element, fill, type Child } from '../../look/dom.ts';
import type { PageData } from '../../page-data.ts';
import type { Bin } from '../../report-data.ts';
import { overviewCard } from '../map/overview.ts';

type Groups = FindingOf<'groups'>;

export function groupsCards(finding: Groups, data: PageData): Child[] {
  return [
    finding.name === 'communities' && overviewCard(data),
    sizesCard(finding, data),
    ...(finding.section.thresholds ? thresholdCards(finding) : [largestCard(finding)]),
  ];
}

function rangeOf({ from, to }: Bin): string {
  return from === to ? formatCount(from) : `${formatCount(from)}–${formatCount(to)}`;
}

/** Merges bins, over ever more doublings, until a bar for each fits in a card. */
function fewerBins(bins: Bin[], doublings = 1): Bin[] {
  if (bins.length <= 10) return bins;
  const merged = new Map<number, Bin>();
  for (const { from, to, count } of bins) {
    const key = Math.ceil(Math.log2(to) / doublings);
    const earlier = merged.get(key);
    merged.set(key, { from: earlier?.from ?? from, to, count: count + (earlier?.count ?? 0) });
  }
  return fewerBins([...merged.values()], doublings + 1);
}

function sizesCard({ name, output, section }: Groups, data: PageData): Child {
  const levels = data.distributions[name];
  if (!levels?.length) return undefined;
  const { top, thresholds } = section;
  const groups = plural(output.column);
  const sizes = element('div');
  const show = (level: number): void => {
    const bins = levels[level].bins.map((bin) => ({ ...bin }));
    // The largest size is known exactly.
    const most = (thresholds?.[level].top ?? top)[0]?.size;
    const last = bins.at(-1);
    if (last && most) Object.assign(last, { from: last.count === 1 ? most : last.from, to: most });
    const bars = fewerBins(bins).map((bin) => ({
      name: `${rangeOf(bin)} ${bin.to === 1 ? 'node' : 'nodes'}`,
      value: bin.count,
    }));
    fill(sizes, barChart(`${inWords(groups)} by size`, bars, formatCount));
  };
  const choice = element(
    'select',
    { 'aria-label': 'Threshold' },
    ...levels.map(({ threshold }) => element('option', {}, `Threshold ${threshold}`)),
  );
  choice.addEventListener('change', () => show(choice.selectedIndex));
  // A graph in one piece has no sizes to compare, so begin where it first falls apart.
  choice.selectedIndex = Math.max(0, thresholds?.findIndex(({ count }) => count > 1) ?? 0);
  show(choice.selectedIndex);
  return card(
    `${inWords(output.column)} sizes`,
    `How many ${groups} there are of each size.`,
    levels.length > 1 && choice,
    sizes,
  );
}

function largestCard({ output: { column, measures = {} }, section }: Groups): HTMLElement {
  const shown = Object.entries(measures).filter(([key]) =>
    section.top.some((group) => key in group),
  );
  const kinds = section.top[0]?.kinds?.map(({ kind }) => kind) ?? [];
  const rows = section.top.map((group) => [
    String(group[column]),
    group.leaderLabel || group.leader,
    ...[group, ...(group.kinds ?? [])].map(({ size }) => formatCount(size)),
    ...shown.map(([key, { type }]) => {
      const value = group[key] as number | undefined;
      return value === undefined || type === 'float' ? value?.toFixed(2) : formatCount(value);
    }),
  ]);
  const numbers = ['Nodes', ...kinds, ...shown.map(([, { title }]) => inWords(title))];
  const headings = [inWords(column), 'Its best-linked member', ...numbers];
  const made = card(`The largest ${plural(column)}`, '', table(headings, rows, numbers));
  made.classList.toggle('wide', numbers.length > 1);
  return made;
}

function thresholdCards({ title, output, section }: Groups): HTMLElement[] {
  const levels = section.thresholds!;
  const largest = (level: (typeof levels)[number]): number => level.top[0]?.size ?? 0;
  const series = [
    { name: title, points: levels.map((level) => ({ x: level.threshold, y: level.count })) },
    {
      name: 'Nodes in the largest',
      points: levels.map((level) => ({ x: level.threshold, y: largest(level) })),
    },
  ];
  const axes = { x: numberAxis('Threshold'), y: numberAxis('Count', { zero: true, nice: true }) };
  const rows = levels.map((level) => [
    String(level.threshold),
    formatCount(level.count),
    formatCount(largest(level)),
    level.top[0]?.leaderLabel || level.top[0]?.leader,
  ]);
  const numbers = ['Threshold', title, 'Largest'];
  return [
    card(
      `${title} over thresholds`,
      'A higher threshold keeps fewer links, and the graph falls apart.',
      lineChart(`${title} over thresholds`, series, axes),
    ),
    card(
      `The largest ${output.column} at each threshold`,
      '',
      table([...numbers, 'Its best-linked member'], rows, numbers),
    ),
  ];
}
