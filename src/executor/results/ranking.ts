// Ranked tables: nodes by falling value and then id, kind by kind.
import type { Nodes, PublishContext } from '../analyses/analysis.ts';
import { take, takeRows } from '../columns/frame.ts';
import { topRows } from '../columns/orders.ts';
import { sequence } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import {
  firstRows,
  shareTop,
  sortFalling,
  type Spread,
  type Valued,
} from '../exchange/spread-rows.ts';
import type { NodeAttributes, NodeNames } from '../graph/graph.ts';
import {
  describeNode,
  detailColumns,
  kindFilters,
  rowsOfKinds,
  withAttributes,
} from './node-columns.ts';
import type { TableColumn } from './table-part.ts';

export type Ranked<Measures> = Measures & NodeNames & NodeAttributes;

/** Writes `rank`, `id`, the measures' columns and the nodes' details. Returns each kind's rows. */
export async function rankTable<Measures extends Valued>(
  exchange: Exchange,
  { spec, graph, tables }: PublishContext,
  table: string,
  measures: Measures,
  columnsOf: (rows: Measures) => TableColumn[],
): Promise<Spread<Ranked<Measures>>[]> {
  const all = { ...measures, ...graph.names, ...graph.attributes } as Ranked<Measures>;
  const written: Spread<Ranked<Measures>>[] = [];
  for (const [kind, rows] of rowsOfKinds(graph).entries()) {
    const inner = exchange.within(`kind-${kind}`);
    const sorted = await sortFalling(inner, all, rows);
    const kept = firstRows(inner, sorted, spec.output.limit);
    await tables.write(inner, table, kept, (part, firstRow) => {
      const columns: TableColumn[] = [
        { name: 'rank', type: 'integer', values: sequence(part.value.length, firstRow + 1) },
        { name: 'id', type: 'text', values: part.id },
        ...columnsOf(part),
        ...detailColumns(graph, part),
      ];
      return withAttributes(columns, spec, part);
    });
    written.push(kept);
  }
  return written;
}

/** The first `output.top` nodes of each kind, for the summary. */
export async function topOfRanking<Measures extends Valued, Figures>(
  exchange: Exchange,
  { spec, graph }: PublishContext,
  measures: Measures,
  figuresOf: (rows: Measures, row: number) => Figures,
): Promise<(ReturnType<typeof describeNode> & Figures)[]> {
  const { top } = spec.output;
  const lines = [];
  for (const [kind, fits] of kindFilters(graph).entries()) {
    const best = takeRows({ ...measures, ...graph.names }, topRows(measures.value, top, fits));
    const rows = await shareTop(exchange, `top-${kind}`, best, top);
    for (let row = 0; row < rows.value.length; row++) {
      lines.push({ ...describeNode(graph, rows, row), ...figuresOf(rows, row) });
    }
  }
  return lines;
}

export type TopNodes = { node: Uint32Array; value: Valued['value'] };

/** For each kind, the numbers and values of its `count` highest nodes, in every partition. */
export async function topNodes(
  exchange: Exchange,
  graph: Nodes,
  values: Valued['value'],
  count: number,
): Promise<TopNodes[]> {
  const first = graph.starts[exchange.partition];
  const tops: TopNodes[] = [];
  for (const [kind, fits] of kindFilters(graph).entries()) {
    const rows = topRows(values, count, fits);
    const best = { node: rows.map((row) => first + row), value: take(values, rows) };
    tops.push(await shareTop(exchange, `top-nodes-${kind}`, best, count));
  }
  return tops;
}
