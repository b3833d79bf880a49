// Ranked tables: nodes by falling value and then id, kind by kind.
import type { Movers } from '../../api/previous.ts';
import { concatRows, takeRows, type Frame } from '../columns/frame.ts';
import { topRows } from '../columns/orders.ts';
import { sequence } from '../columns/rows.ts';
import {
  kindFilters,
  type NodeAttributes,
  type NodeNames,
  type Nodes,
} from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { firstRows, sortFalling, type Spread, type Valued } from '../exchange/spread-rows.ts';
import { measureFrame, measureKey, type Measured } from './measures.ts';
import { findMovers, joinMovers, type Compared } from './movers.ts';
import { detailColumns, localsOfKinds, withAttributes } from './node-columns.ts';
import type { PublishContext } from './publisher.ts';
import type { TableColumn } from './table-part.ts';

export type Ranked = Valued & NodeNames & NodeAttributes & Partial<Compared>;

export interface Ranking {
  /** Both are by kind. */
  written: Spread<Ranked>[];
  tops: Ranked[];
  movers?: Movers;
}

function comparedColumns(
  exchange: Exchange,
  { nodes, earlier }: PublishContext,
  table: string,
): Partial<Compared> {
  if (earlier === undefined) return {};
  const node = sequence(nodes.inDegree.length, nodes.starts[exchange.partition]);
  const previousRank = earlier.rankings[table]?.rank ?? new Float64Array(node.length).fill(NaN);
  return { node, previousRank };
}

/** Writes `rank`, `id`, the measures, the earlier rank and the nodes' details. */
export async function writeRanked(
  exchange: Exchange,
  context: PublishContext,
  table: string,
  measures: Measured[],
): Promise<Ranking> {
  const { spec, nodes, tables, earlier } = context;
  const compared = comparedColumns(exchange, context, table);
  const all = {
    ...measureFrame(measures),
    ...nodes.names,
    ...nodes.attributes,
    ...compared,
  } as Ranked;
  const [written, tops, movers]: [Spread<Ranked>[], Ranked[], Movers[]] = [[], [], []];
  for (const [kind, locals] of localsOfKinds(nodes).entries()) {
    const inner = exchange.within(`kind-${kind}`);
    const sorted = await sortFalling(inner, all, locals);
    tops.push(concatRows(await inner.share('top', firstRows(inner, sorted, spec.output.top).rows)));
    if (earlier?.rankings[table])
      movers.push(await findMovers(inner, context, sorted as Spread<Ranked & Compared>));
    written.push(firstRows(inner, sorted, spec.output.limit));
    await tables.write(inner, table, written[kind], (part, firstRow) => {
      const columns = [
        { name: 'rank', type: 'integer', values: sequence(part.value.length, firstRow + 1) },
        { name: 'id', type: 'text', values: part.id },
        ...measures.map((measure, index) => ({ ...measure, values: part[measureKey(index)] })),
        ...(earlier ? [{ name: 'previous_rank', type: 'integer', values: part.previousRank }] : []),
        ...detailColumns(nodes, part),
      ];
      return withAttributes(columns as TableColumn[], spec, part);
    });
  }
  const before = earlier?.rankings[table];
  return { written, tops, movers: before && { ...joinMovers(movers), cut: before.cut } };
}

/** For each kind, in every partition: the rows and numbers of the nodes of highest finite value. */
export async function topNodes<Rows extends Frame>(
  exchange: Exchange,
  nodes: Nodes,
  rows: Rows & Valued,
  count: number,
): Promise<(Rows & Valued & { node: Uint32Array })[]> {
  const first = nodes.starts[exchange.partition];
  const own = kindFilters(nodes).map((fits) => {
    const locals = topRows(
      rows.value,
      count,
      (local) => Number.isFinite(rows.value[local]) && (fits?.(local) ?? true),
    );
    return { ...takeRows(rows, locals), node: locals.map((local) => first + local) };
  });
  const all = await exchange.share('top-nodes', own);
  return own.map((_, kind) => {
    const candidates = concatRows(all.map((kinds) => kinds[kind]));
    return takeRows(candidates, topRows(candidates.value, count));
  });
}
