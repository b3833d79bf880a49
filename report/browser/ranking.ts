import { card, section } from '../look/blocks.ts';
import { barChart } from '../look/charts.ts';
import type { PageData } from '../page-data.ts';
import type { MapSection } from './map/section.ts';
import { kindColour, kindsOf, lowered, measuresOf, nameOf, type Measure } from './names.ts';
import { rankingTable } from './ranking-table.ts';

const BARS = 10;

export function rankingSection(data: PageData, map: MapSection): HTMLElement {
  const [score, degree] = measuresOf(data);
  const topCards = (
    measure: Measure,
    note: string,
    rows: { id: string; kind?: string; label?: string; value: number }[],
  ): HTMLElement[] =>
    kindsOf(data).map((kind) => {
      const title =
        kind === undefined
          ? `Top by ${lowered(measure.name)}`
          : `Top by ${lowered(measure.name)}: ${kind}`;
      const bars = rows
        .filter((row) => row.kind === kind)
        .slice(0, BARS)
        .map((row) => ({ name: nameOf(row), value: row.value, colour: kindColour(data, kind) }));
      return card(title, note, barChart(title, bars, measure.format));
    });
  const degreeNote = data.summary.graph.directed
    ? 'How many nodes link to it.'
    : 'How many neighbours it has.';
  const byPageRank = data.rankedBy === 'pageRank';
  const byDegree = byPageRank ? data.summary.degree?.top : undefined;
  return section(
    'ranking',
    'Ranking',
    ...topCards(
      score,
      byPageRank ? 'High when high-ranked nodes link to it.' : degreeNote,
      data.nodes.map((node) => ({ ...node, value: node.score })),
    ),
    ...(byDegree
      ? topCards(
          degree,
          degreeNote,
          byDegree.map((node) => ({ ...node, value: node.inDegree })),
        )
      : []),
    rankingTable(data, map),
  );
}
