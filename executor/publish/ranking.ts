// Ranked tables: nodes by falling value and then id, kind by kind.
import type { Movers } from '../../api/previous.ts';
import { concatRows, takeRows } from '../columns/frame.ts';
import { topRows } from '../columns/orders.ts';
import { pickRows } from '../columns/paged-rows.ts';
import { rowsWhere, sequence, shifted } from '../columns/rows.ts';
import {
  kindFilters,
  type KindFilter,
  type NodeAttributes,
  type NodeNames,
  type Nodes,
} from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { firstRows, sortFalling, type Spread, type Valued } from '../exchange/spread-rows.ts';
import { measureFrame, measureKey, type Measured } from './measures.ts';
import { findMovers, joinMovers, type Compared } from './movers.ts';
import { nameNodes } from './naming.ts';
import { detailColumns, withAttributes } from './node-columns.ts';
import type { PublishContext } from './publisher.ts';
import type { TableColumn } from './table-part.ts';

export type Ranked = Valued & { node: Uint32Array } & NodeAttributes & Partial<Compared>;

export interface Ranking {
  /** Both are by kind. */
  written: Spread<Ranked>[];
  tops: (Ranked & NodeNames)[];
  movers?: Movers;
}

function comparedColumns({ nodes, earlier }: PublishContext, table: string): Partial<Compared> {
  if (earlier === undefined) return {};
  const { length } = nodes.inDegree;
  return { previousRank: earlier.rankings[table]?.rank ?? new Float64Array(length).fill(NaN) };
}

/** The own nodes of one kind, with their numbers. Their names join them once they are sorted. */
function rowsOfKind<Rows extends Valued>(
  all: Rows,
  first: number,
  fits: KindFilter,
): Rows & { node: Uint32Array } {
  if (fits === undefined) return { ...all, node: sequence(all.value.length, first) };
  const locals = rowsWhere(all.value.length, fits);
  return { ...takeRows(all, locals), node: shifted(locals, first) };
}

/** Writes `rank`, `id`, the measures, the earlier rank and the nodes' details. */
export async function writeRanked(
  exchange: Exchange,
  context: PublishContext,
  table: string,
  measures: Measured[],
): Promise<Ranking> {
  const { spec, nodes, tables, earlier } = context;
  const { partition } = exchange;
  const { top, limit = Infinity } = spec.output;
  const all = {
    ...measureFrame(measures),
    ...nodes.attributes,
    ...comparedColumns(context, table),
  };
  const ranking: Ranking = { written: [], tops: [] };
  const movers: Movers[] = [];
  for (const [kind, fits] of kindFilters(nodes).entries()) {
    const inner = exchange.within(`kind-${kind}`);
    const sorted = await sortFalling(inner, rowsOfKind(all, nodes.starts[partition], fits));
    const named = firstRows(inner, sorted, Math.max(top, limit)).rows.node;
    const [namer] = await nameNodes(inner, context, [named]);
    const best = firstRows(inner, sorted, top).rows;
    const ownTop = { ...best, ...(await namer(sequence(best.node.length))) };
    if (earlier?.rankings[table])
      movers.push(await findMovers(inner, context, sorted as Spread<Ranked & Compared>));
    const kept = firstRows(inner, sorted, limit);
    ranking.written.push(kept);
    await tables.write(inner, table, kept.starts, async (rows) => {
      const [part, names] = [pickRows(kept.rows as Ranked, rows), await namer(rows)];
      const columns = [
        { name: 'rank', type: 'integer', values: shifted(rows, kept.starts[partition] + 1) },
        { name: 'id', type: 'text', values: names.id },
        ...measures.map((measure, index) => ({ ...measure, values: part[measureKey(index)] })),
        ...(earlier ? [{ name: 'previous_rank', type: 'integer', values: part.previousRank }] : []),
        ...detailColumns(nodes, names),
      ];
      return withAttributes(columns as TableColumn[], spec, part);
    });
    // Only now, or the others would wait while the first partition opens its names.
    ranking.tops.push(concatRows(await inner.share('top', ownTop)));
  }
  const before = earlier?.rankings[table];
  return { ...ranking, movers: before && { ...joinMovers(movers), cut: before.cut } };
}

/** For each kind, the own nodes of highest finite value, with their rows and numbers. */
export function ownTopNodes<Rows extends Valued>(
  { partition }: Exchange,
  nodes: Nodes,
  rows: Rows,
  count: number,
): (Rows & { node: Uint32Array })[] {
  return kindFilters(nodes).map((fits) => {
    const locals = topRows(
      rows.value,
      count,
      (local) => Number.isFinite(rows.value[local]) && (fits?.(local) ?? true),
    );
    return { ...takeRows(rows, locals), node: shifted(locals, nodes.starts[partition]) };
  });
}

/** For each kind, in every partition: the best of all the `ownTopNodes`. */
export async function topOfAll<Rows extends Valued>(
  exchange: Exchange,
  own: Rows[],
  count: number,
): Promise<Rows[]> {
  const all = await exchange.share('top-nodes', own);
  return own.map((_, kind) => {
    const candidates = concatRows(all.map((kinds) => kinds[kind]));
    return takeRows(candidates, topRows(candidates.value, count));
  });
}
