// A *hub* has too many in-edges for one partition. They are *turned*: each lies with its source, as
// a near end, and has the hub as its far end.
import { cutBefore } from '../columns/rows.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock } from './edges.ts';
import type { Ghosts } from './ghosts.ts';
import type { Steps } from './steps.ts';

/** Where each hub's arcs begin in a turned block, then their total. */
export function hubStarts({ far }: EdgeBlock, hubs: Uint32Array): number[] {
  let at = 0;
  return cutBefore(far, [...hubs]).map(({ length }) => (at += length));
}

/** Gives those of the hubs that are own nodes their values. */
export function setAtHubs(
  { hubs, ghostStarts, readers }: Ghosts,
  partition: number,
  values: ArrayLike<number>,
  into: Float64Array | Uint32Array,
): void {
  hubs?.forEach((ghost, hub) => {
    if (ghost < ghostStarts[partition] || ghost >= ghostStarts[partition + 1]) return;
    into[readers[partition][ghost - ghostStarts[partition]]] = values[hub];
  });
}

function addUp(
  { first, near, weights }: EdgeBlock,
  from: number,
  to: number,
  values: Float64Array,
  total: number,
): number {
  const own = values.subarray(first);
  if (weights) for (let i = from; i < to; i++) total += own[near[i]] * weights[i];
  else for (let i = from; i < to; i++) total += own[near[i]];
  return total;
}

/**
 * Adds up the weighted values of each hub's sources. The totals pass from partition to partition,
 * so their terms come in id order, as any node's do. They then ride with the next step, after which
 * the function that is returned puts them in a column.
 */
export async function sumAtHubs(
  steps: Steps,
  edges: EdgeStream,
  values: Float64Array,
): Promise<(into: Float64Array) => Promise<void>> {
  const [{ hubs }, { partition, partitions }] = [edges.ghosts, steps];
  if (hubs === undefined) return async () => undefined;
  const chain = steps.scope(0);
  const totals = new Float64Array(hubs.length);
  if (partition > 0) totals.set(await chain.fetch<Float64Array>(partition - 1, 'hubs'));
  for await (const block of edges.blocks({ turned: true })) {
    const starts = hubStarts(block, hubs);
    totals.forEach((total, hub) => {
      totals[hub] = addUp(block, starts[hub], starts[hub + 1], values, total);
    });
  }
  const isLast = partition === partitions - 1;
  if (!isLast) await chain.post('hubs', [totals]);
  const whole = steps.ride(isLast ? totals : null, (all) => all[partitions - 1] as Float64Array);
  return async (into) => setAtHubs(edges.ghosts, partition, await whole, into);
}
