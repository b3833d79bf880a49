// For the few nodes that follow so much that no short list is enough: a breadth-first search from
// 32 of them at once, one bit each. The cost is edges x hops, however many nodes they follow.
import type { RecommendationsSpec } from '../../../api/analyses/schema.ts';
import { concatRows, takeRows } from '../../columns/frame.ts';
import { risingOrder } from '../../columns/orders.ts';
import { rangeOf, startsOf } from '../../columns/rows.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { routeRows } from '../../exchange/spread-rows.ts';
import { blocksOf, type ArcBlock } from '../../compute/arcs.ts';
import { pull, type Links } from '../../compute/ghosts.ts';
import { PickList, type Picks } from './picks.ts';

export const SWEEP_WIDTH = 32;

export interface Sweep {
  settings: RecommendationsSpec;
  inLinks: Links;
  places: Uint32Array;
  /** This partition's rows to search from, and how many each partition has. */
  rows: Uint32Array;
  counts: number[];
}

function spreadBits({ ends, rows }: ArcBlock, fromSlots: Uint32Array, reached: Uint32Array): void {
  for (let i = 0; i < ends.length; i++) reached[rows[i]] |= fromSlots[ends[i]];
}

/** For each search, this partition's best rows that are two or more hops away. */
function candidates(
  sweep: Sweep,
  byPlace: Uint32Array,
  reached: Uint32Array[],
  first: number,
): Picks {
  const picks = new PickList();
  const found = new Uint32Array(SWEEP_WIDTH);
  const [followed, all] = [reached[1], reached[reached.length - 1]];
  let wanting = -1;
  for (let i = 0; i < byPlace.length && wanting !== 0; i++) {
    const row = byPlace[i];
    for (let bits = all[row] & ~followed[row] & wanting; bits !== 0; bits &= bits - 1) {
      const bit = 31 - Math.clz32(bits & -bits);
      const hops = reached.findIndex((within) => (within[row] & (1 << bit)) !== 0);
      picks.add(first + bit, sweep.places[row], hops);
      if (++found[bit] === sweep.settings.topK) wanting &= ~(1 << bit);
    }
  }
  return picks.finish();
}

/** Searches are numbered through all partitions. This runs the 32 from `first` on. */
async function sweepBatch(
  exchange: Exchange,
  sweep: Sweep,
  byPlace: Uint32Array,
  first: number,
): Promise<Picks> {
  const { settings, inLinks, rows } = sweep;
  const starts = startsOf(sweep.counts);
  const firstOwn = starts[exchange.partition];
  const reached: Uint32Array[] = [new Uint32Array(byPlace.length)];
  for (let bit = 0; bit < SWEEP_WIDTH; bit++) {
    const own = first + bit - firstOwn;
    if (own >= 0 && own < rows.length) reached[0][rows[own]] = 1 << bit;
  }
  for (let hop = 0; hop < settings.hops; hop++) {
    const fromSlots = await pull(exchange, `hop-${hop}`, inLinks, reached[hop]);
    const next = reached[hop].slice();
    for (const block of blocksOf(inLinks))
      spreadBits(block, fromSlots, next.subarray(block.firstRow));
    reached.push(next);
  }
  const local = candidates(sweep, byPlace, reached, first);
  const offered = await routeRows(exchange, 'picks', local, (i) => rangeOf(starts, local.row[i]));
  const found = new Uint32Array(SWEEP_WIDTH);
  const best = risingOrder(offered.place).filter(
    (i) => ++found[offered.row[i] - first] <= settings.topK,
  );
  const picks = takeRows(offered, best);
  return { ...picks, row: picks.row.map((search) => rows[search - firstOwn]) };
}

export async function sweepFrom(exchange: Exchange, sweep: Sweep): Promise<Picks> {
  const byPlace = risingOrder(sweep.places);
  const total = startsOf(sweep.counts)[exchange.partitions];
  const picks = [new PickList().finish()];
  for (let first = 0; first < total; first += SWEEP_WIDTH) {
    const work = (inner: Exchange): Promise<Picks> => sweepBatch(inner, sweep, byPlace, first);
    picks.push(await exchange.stage(`sweep-${first}`, work));
  }
  return concatRows(picks);
}
