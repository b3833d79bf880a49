// The nodes that rose and fell the most, among those at the top of a ranking now or before.
import { LIMITS } from '../../api/limits.ts';
import type { Movers } from '../../api/previous.ts';
import { concatRows, takeRows } from '../columns/frame.ts';
import { rowsWhere, shifted } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Spread } from '../exchange/spread-rows.ts';
import { nameFew } from './naming.ts';
import { describeNode } from './node-columns.ts';
import type { PublishContext } from './publisher.ts';

/** `previousRank` is NaN for a node that had none. */
export type Compared = { node: Uint32Array; previousRank: Float64Array };

const TOP = LIMITS.moverRanks;

/** Of one kind's ranking. Ties go to the smaller id. */
export async function findMovers(
  exchange: Exchange,
  context: PublishContext,
  { rows, starts }: Spread<Compared>,
): Promise<Movers> {
  const [{ spec, nodes }, { node, previousRank }] = [context, rows];
  const firstRank = starts[exchange.partition] + 1;
  const near = rowsWhere(node.length, (row) => firstRank + row <= TOP || previousRank[row] <= TOP);
  const few = takeRows({ node, previousRank }, near);
  const own = { ...few, ...(await nameFew(exchange.within('movers'), context, few.node)) };
  const all = concatRows(
    await exchange.share('movers', { ...own, rank: shifted(near, firstRank) }),
  );
  const candidates = Array.from(all.rank, (rank, row) => {
    return { row, rank, gain: all.previousRank[row] - rank };
  });
  type Candidate = (typeof candidates)[0];
  const farthest = (a: Candidate, b: Candidate): number =>
    Math.abs(b.gain) - Math.abs(a.gain) || all.node[a.row] - all.node[b.row];
  const listed = (chosen: Candidate[]): Movers['risers'] =>
    chosen.slice(0, spec.output.top).map(({ row, rank }) => {
      const previousRank = all.previousRank[row] || undefined;
      return { ...describeNode(nodes, all, row), rank, previousRank };
    });
  // A candidate that rose is at the top now, and one that fell was there before.
  return {
    risers: listed(candidates.filter(({ gain }) => gain > 0).sort(farthest)),
    fallers: listed(candidates.filter(({ gain }) => gain < 0).sort(farthest)),
    newcomers: listed(candidates.filter(({ gain }) => Number.isNaN(gain))),
  };
}

export function joinMovers(kinds: Movers[]): Movers {
  return {
    risers: kinds.flatMap(({ risers }) => risers),
    fallers: kinds.flatMap(({ fallers }) => fallers),
    newcomers: kinds.flatMap(({ newcomers }) => newcomers),
  };
}
