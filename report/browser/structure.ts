import * as Plot from '@observablehq/plot';
import { counted, formatCount } from '../../api/wording.ts';
import { card, legend, section, seriesColour } from '../look/blocks.ts';
import { chart, logAxis } from '../look/charts.ts';
import type { PageData } from '../page-data.ts';

export function structureSection(data: PageData): HTMLElement {
  return section('structure', 'Structure', degreeCard(data));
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
