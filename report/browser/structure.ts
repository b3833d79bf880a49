import * as Plot from '@observablehq/plot';
import { card, legend, section, seriesColour, table } from '../look/blocks.ts';
import { barChart, chart, lineChart, logAxis, numberAxis } from '../look/charts.ts';
import { element, fill } from '../look/dom.ts';
import { counted, formatCount } from '../look/format.ts';
import type { PageData } from '../page-data.ts';
import type { Bin } from '../report-data.ts';

export function structureSection(data: PageData): HTMLElement {
  return section(
    'structure',
    'Structure',
    degreeCard(data),
    componentCard(data),
    ...thresholdCards(data),
  );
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

function degreeCard({ degrees, summary }: PageData): HTMLElement {
  const sides = summary.graph.directed
    ? [
        { name: 'In-degree', bins: degrees.in },
        { name: 'Out-degree', bins: degrees.out },
      ]
    : [{ name: 'Degree', bins: degrees.in }];
  const entries = sides.map(({ name }, at) => ({ name, colour: seriesColour(at) }));
  // Counting the nodes from each degree up gives a curve that the widths of bins do not distort.
  const points = sides.flatMap(({ name, bins }, side) => {
    const linked = bins.filter(({ from, count }) => from > 0 && count > 0);
    return linked.map(({ from }, at) => {
      const nodes = linked.slice(at).reduce((sum, { count }) => sum + count, 0);
      const title = `${name} ${formatCount(from)} or more: ${counted(nodes, 'node')}`;
      return { x: from, y: nodes, colour: entries[side].colour, title };
    });
  });
  const zeros = sides.flatMap(({ name, bins }) =>
    bins
      .filter(({ to, count }) => to === 0 && count > 0)
      .map(({ count }) => ` ${name} 0: ${counted(count, 'node')}.`),
  );
  const picture = (): Plot.PlotOptions => ({
    x: logAxis(
      'Degree',
      points.map(({ x }) => x),
      { labelAnchor: 'center', labelOffset: 36, grid: true },
    ),
    y: logAxis('Nodes', [1, ...points.map(({ y }) => y)], { grid: true }),
    color: { type: 'identity' },
    marks: [
      Plot.line(points, { x: 'x', y: 'y', z: 'colour', stroke: 'colour', strokeWidth: 2 }),
      Plot.dot(points, { x: 'x', y: 'y', fill: 'colour', r: 3 }),
      Plot.tip(points, Plot.pointer({ x: 'x', y: 'y', title: 'title' })),
    ],
  });
  return card(
    'Degree distribution',
    `How many nodes have at least each degree.${zeros.join('')}`,
    points.length > 0 && chart('Degree distribution', picture),
    entries.length > 1 && legend(entries),
  );
}

function componentCard({ componentSizes: levels, summary }: PageData): HTMLElement | undefined {
  if (!summary.components || !levels?.length) return undefined;
  const { top, thresholds } = summary.components;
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
    fill(sizes, barChart('Components by size', bars, formatCount));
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
  const largest = top
    .slice(0, 5)
    .map(({ leader, leaderLabel, size }) => [leaderLabel || leader, formatCount(size)]);
  return card(
    'Component sizes',
    'How many components there are of each size. No link joins two components.',
    levels.length > 1 && choice,
    sizes,
    !thresholds && table(['Largest, by best-linked member', 'Nodes'], largest, ['Nodes']),
  );
}

function thresholdCards({ summary }: PageData): HTMLElement[] {
  const levels = summary.components?.thresholds;
  if (!levels) return [];
  const largest = (level: (typeof levels)[number]): number => level.top[0]?.size ?? 0;
  const series = [
    { name: 'Components', points: levels.map((level) => ({ x: level.threshold, y: level.count })) },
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
  const numbers = ['Threshold', 'Components', 'Largest'];
  return [
    card(
      'Components over thresholds',
      'A higher threshold keeps fewer links, and the graph falls apart.',
      lineChart('Components over thresholds', series, axes),
    ),
    card(
      'The largest component at each threshold',
      '',
      table([...numbers, 'Its best-linked member'], rows, numbers),
    ),
  ];
}
