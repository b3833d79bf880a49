import * as Plot from '@observablehq/plot';
import { counted, inWords } from '../../../api/wording.ts';
import { measuresShown, type FindingOf } from '../../findings.ts';
import { card, seriesColour, table } from '../../look/blocks.ts';
import { barChart, chart, logAxis, numberAxis, wholeNumberAxis } from '../../look/charts.ts';
import type { Child } from '../../look/dom.ts';
import type { PageData } from '../../page-data.ts';
import type { Bin } from '../../report-data.ts';
import { formatFor, kindColour, kindsOf, nameOf } from '../names.ts';

export function valuesCards(finding: FindingOf<'values'>, data: PageData): Child[] {
  const [{ title }] = measuresShown(finding.output, data.summary.graph);
  const bins = data.distributions[finding.name]?.[0]?.bins ?? [];
  const lacking = data.summary.graph.nodes - bins.reduce((sum, { count }) => sum + count, 0);
  const { absent } = finding.output;
  const left = absent && lacking > 0 ? ` ${inWords(absent)}: ${counted(lacking, 'node')}.` : '';
  const name = `Nodes by ${title}`;
  return [
    ...kindsOf(data).map((kind) => topCard(finding, data, kind)),
    bins.length > 0 &&
      card(name, `How many nodes have each value.${left}`, histogram(name, inWords(title), bins)),
  ];
}

/** Bars for a single measure, and a table for several. */
function topCard({ output, section }: FindingOf<'values'>, data: PageData, kind?: string): Child {
  const top = section.top.filter((row) => row.kind === kind);
  if (top.length === 0) return undefined;
  const measures = measuresShown(output, data.summary.graph).map((measure) => ({
    ...measure,
    heading: inWords(measure.title),
    format: formatFor(top.map((row) => row[measure.key])),
  }));
  const [first] = measures;
  const title = `Highest ${first.title}${kind === undefined ? '' : `: ${kind}`}`;
  if (measures.length === 1) {
    const colour = kindColour(data, kind);
    const bars = top.map((row) => ({ name: nameOf(row), value: Number(row[first.key]), colour }));
    return card(title, '', barChart(title, bars, first.format));
  }
  const rows = top.map((row) => [
    nameOf(row),
    ...measures.map(({ key, format }) => {
      const value = row[key];
      return typeof value === 'number' ? format(value) : value;
    }),
  ]);
  const headings = measures.map(({ heading }) => heading);
  const numeric = headings.filter((_, at) => measures[at].type !== 'node');
  return card(title, '', table(['Node', ...headings], rows, numeric));
}

function histogram(description: string, axis: string, bins: Bin[]): HTMLElement {
  const whole = bins.every(
    ({ from, to }, at) =>
      Number.isInteger(from) && Number.isInteger(to) && to !== bins[at + 1]?.from,
  );
  const format = formatFor(bins.flatMap(({ from, to }) => [from, to]));
  const bars = bins
    .filter(({ count }) => count > 0)
    .map(({ from, to, count }) => {
      const margin = whole || from === to ? 0.5 : 0;
      const range = [...new Set([from, to].map(format))].join(' – ');
      const title = `${axis} ${range}: ${counted(count, 'node')}`;
      return { x1: from - margin, x2: to + margin, count, title };
    });
  const counts = bars.map(({ count }) => count);
  const most = Math.max(...counts);
  // Where one bar has most of the nodes, the long tail would not be seen beside it.
  const skewed = most > 100 * Math.min(...counts) && 2 * most > counts.reduce((a, b) => a + b);
  const floor = skewed ? 0.5 : 0;
  const starts = bins.map(({ from }) => from);
  return chart(description, () => ({
    x: {
      ...(whole ? wholeNumberAxis(axis, starts) : numberAxis(axis)),
      labelAnchor: 'center',
      labelOffset: 36,
    },
    y: skewed
      ? logAxis('Nodes (log scale)', [1, most], { domain: [floor, most], grid: true })
      : numberAxis('Nodes', { grid: true, nice: true, ticks: Math.min(5, most) }),
    marks: [
      Plot.rect(bars, {
        x1: 'x1',
        x2: 'x2',
        y1: floor,
        y2: 'count',
        fill: seriesColour(0),
        insetLeft: 1,
      }),
      Plot.tip(bars, Plot.pointerX({ x1: 'x1', x2: 'x2', y: 'count', title: 'title' })),
    ],
  }));
}
