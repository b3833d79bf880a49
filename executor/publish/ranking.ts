// Ranked tables: nodes by falling value and then id, kind by kind.
import type { Nodes, PublishContext } from '../analyses/analysis.ts';
import { concatRows, take } from '../columns/frame.ts';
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
import type { NodeAttributes, NodeNames } from '../compute/graph.ts';
import {
  describeNode,
  detailColumns,
  kindFilters,
  rowsOfKinds,
  withAttributes,
} from './node-columns.ts';
import type { TableColumn } from './table-part.ts';

export type Ranked<Measures> = Measures & NodeNames & NodeAttributes;

export interface Ranking<Measures, Figures> {
  table: string;
  measures: Measures;
  columnsOf(rows: Measures): TableColumn[];
  /** What the summary says of a top node. */
  figuresOf(rows: Measures, row: number): Figures;
}

export interface RankedTable<Measures extends Valued, Figures> {
  /** By kind. */
  written: Spread<Ranked<Measures>>[];
  /** The first `output.top` nodes of each kind, in every partition. */
  top: (ReturnType<typeof describeNode> & Figures)[];
}

/** Writes `rank`, `id`, the measures' columns and the nodes' details. */
export async function rankTable<Measures extends Valued, Figures>(
  exchange: Exchange,
  { spec, graph, tables }: PublishContext,
  { table, measures, columnsOf, figuresOf }: Ranking<Measures, Figures>,
): Promise<RankedTable<Measures, Figures>> {
  const all = { ...measures, ...graph.names, ...graph.attributes } as Ranked<Measures>;
  const result: RankedTable<Measures, Figures> = { written: [], top: [] };
  for (const [kind, rows] of rowsOfKinds(graph).entries()) {
    const inner = exchange.within(`kind-${kind}`);
    const sorted = await sortFalling(inner, all, rows);
    const best = concatRows(
      await inner.share('top', firstRows(inner, sorted, spec.output.top).rows),
    );
    for (let row = 0; row < best.value.length; row++) {
      result.top.push({ ...describeNode(graph, best, row), ...figuresOf(best, row) });
    }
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
    result.written.push(kept);
  }
  return result;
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
