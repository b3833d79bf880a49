// For the few nodes that follow so much that no short list is enough: a breadth-first search from
// 32 of them at once, one bit each. The cost is edges x hops, however many nodes they follow.
import { concat, concatRows, take, takeRows } from '../../columns/frame.ts';
import { risingOrder } from '../../columns/orders.ts';
import { shifted } from '../../columns/rows.ts';
import type { EdgeBlock } from '../../compute/edges.ts';
import type { Search } from './list-pass.ts';
import { PickList, type Picks } from './picks.ts';

const WIDTH = 32;

function spreadBits(
  { first, near, far }: EdgeBlock,
  farBits: Uint32Array,
  reached: Uint32Array,
): void {
  for (let i = 0; i < far.length; i++) reached[first + near[i]] |= farBits[far[i]];
}

/** For each search, which stands in for `local`, the best own nodes two or more hops away. */
function candidates(
  { places, settings }: Search,
  byPlace: Uint32Array,
  reached: Uint32Array[],
): Picks {
  const picks = new PickList();
  const found = new Uint32Array(WIDTH);
  const [followed, all] = [reached[1], reached[reached.length - 1]];
  let wanting = -1;
  for (let i = 0; i < byPlace.length && wanting !== 0; i++) {
    const local = byPlace[i];
    for (let bits = all[local] & ~followed[local] & wanting; bits !== 0; bits &= bits - 1) {
      const bit = 31 - Math.clz32(bits & -bits);
      const hops = reached.findIndex((within) => (within[local] & (1 << bit)) !== 0);
      picks.add(bit, places[local], hops);
      if (++found[bit] === settings.topK) wanting &= ~(1 << bit);
    }
  }
  return picks.finish();
}

async function sweep(search: Search, byPlace: Uint32Array, origins: Uint32Array): Promise<Picks> {
  const { graph, settings } = search;
  const inEdges = await graph.edges('in');
  const reached: Uint32Array[] = [new Uint32Array(graph.size)];
  for (const local of graph.own(origins))
    reached[0][local] = 1 << origins.indexOf(graph.first + local);
  for (let hop = 0; hop < settings.hops; hop++) {
    const farBits = await graph.pull(inEdges, reached[hop]);
    reached.push(reached[hop].slice());
    for await (const block of inEdges.blocks()) spreadBits(block, farBits, reached[hop + 1]);
  }
  const own = candidates(search, byPlace, reached);
  const offered = await graph.send({ ...own, node: take(origins, own.local) });
  const found = new Uint32Array(WIDTH);
  const best = risingOrder(offered.place).filter((i) => ++found[offered.local[i]] <= settings.topK);
  const { node, place, hops } = takeRows(offered, best);
  return { local: shifted(node, -graph.first), place, hops };
}

export async function sweepFrom(search: Search, locals: Uint32Array): Promise<Picks> {
  const { graph, places } = search;
  const origins = await graph.reduce(shifted(locals, graph.first), concat);
  const byPlace = risingOrder(places);
  const picks = [new PickList().finish()];
  for (let first = 0; first < origins.length; first += WIDTH) {
    const batch = origins.subarray(first, first + WIDTH);
    picks.push(await graph.once(() => sweep(search, byPlace, batch), `sweep-${first}`));
  }
  return concatRows(picks);
}
