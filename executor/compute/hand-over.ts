// What a deep graph leaves over would cost a step for each hop. So as soon as the open nodes and
// the edges among them fit, the first partition finishes them with a sequential algorithm.
import { concat, take, type Numbers } from '../columns/frame.ts';
import { startsOf, sum } from '../columns/rows.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock, Fanout } from './edges.ts';
import { fanOut } from './fanout.ts';
import { pull } from './ghosts.ts';
import type { Steps } from './steps.ts';

export interface Remainder<Values extends Numbers> {
  /** The own nodes that are not settled, rising. */
  open: Uint32Array;
  /** Of all own nodes. The open ones' are replaced by the solution. */
  values: Values;
  weighted?: boolean;
  /** Sees the open nodes numbered from 0 in id order, and edges from far ends to near ends. */
  solve(edges: Fanout, values: Values): Promise<Values>;
}

const [NODE_BYTES, EDGE_BYTES, WEIGHT_BYTES] = [40, 12, 16];
/** Within 31 bits, which V8 compares as an integer. */
const SETTLED = 0x7fffffff;

/** The open nodes' numbers among those of their partition. */
interface Places {
  near: Uint32Array;
  far: Uint32Array;
}

function countOpen({ first, near, far }: EdgeBlock, places: Places): number {
  const [own, farPlaces] = [places.near.subarray(first), places.far];
  let count = 0;
  for (let i = 0; i < far.length; i++) {
    if (own[near[i]] !== SETTLED && farPlaces[far[i]] !== SETTLED) count++;
  }
  return count;
}

function copyOpen(
  { near, far, weights }: EdgeBlock,
  own: Uint32Array,
  farPlaces: Uint32Array,
  first: number,
  into: Omit<EdgeBlock, 'first' | 'end'>,
): void {
  for (let i = 0, kept = 0, count = into.far.length; kept < count; i++) {
    if (own[near[i]] === SETTLED || farPlaces[far[i]] === SETTLED) continue;
    if (into.weights !== undefined && weights !== undefined) into.weights[kept] = weights[i];
    into.near[kept] = own[near[i]] - first;
    into.far[kept++] = farPlaces[far[i]];
  }
}

/** A block's edges between open nodes. `base` is the number of the partition's first open node. */
function openPart(
  block: EdgeBlock,
  places: Places,
  base: number,
  count: number,
  weighted: boolean,
): EdgeBlock {
  const own = places.near.subarray(block.first, block.end);
  const first = own.find((place) => place !== SETTLED) ?? 0;
  const part = {
    near: new Uint16Array(count),
    far: new Uint32Array(count),
    weights: weighted ? new Float64Array(count) : undefined,
  };
  copyOpen(block, own, places.far, first, part);
  return { first: base + first, end: base + first + own.length, ...part };
}

/** Whether it fitted, and so has been solved. In a lone partition it always does. */
export async function handOver<Values extends Numbers>(
  steps: Steps,
  edges: EdgeStream,
  { open, values, weighted = false, solve }: Remainder<Values>,
  spareBytes: number,
): Promise<boolean> {
  const { partition, partitions } = steps;
  const room = partitions === 1 ? Infinity : spareBytes;
  const near = new Uint32Array(edges.size).fill(SETTLED);
  open.forEach((local, place) => (near[local] = place));
  const counted = steps.ride(open.length, startsOf);
  const places = { near, far: await pull(steps, edges.ghosts, near) };
  const starts = await counted;
  const size = starts[partitions];
  if (size === 0) return true;
  if (size * NODE_BYTES > room) return false;

  const isAll = open.length === edges.size && !places.far.includes(SETTLED);
  const counts: number[] = [];
  for await (const block of edges.blocks())
    counts.push(isAll ? block.far.length : countOpen(block, places));
  const edgeBytes =
    (await steps.ride(sum(counts), sum)) * (EDGE_BYTES + (weighted ? WEIGHT_BYTES : 0));
  if (size * NODE_BYTES + edgeBytes > room) return false;

  const { ghostStarts } = edges.ghosts;
  for (let owner = 0; owner < partitions; owner++) {
    for (let ghost = ghostStarts[owner]; ghost < ghostStarts[owner + 1]; ghost++) {
      if (places.far[ghost] !== SETTLED) places.far[ghost] += starts[owner];
    }
  }
  async function* ownBlocks(): AsyncGenerator<EdgeBlock> {
    let index = 0;
    for await (const block of edges.blocks()) {
      yield openPart(block, places, starts[partition], counts[index++], weighted);
    }
  }
  // A lone partition may have no room for a copy, so it reads its edges where they are.
  const own = { values: take(values, open), blocks: [] as EdgeBlock[] };
  if (partitions > 1) for await (const block of ownBlocks()) own.blocks.push(block);
  const nothing = Array<null>(partitions).fill(null);
  const parts = (await steps.send([own, ...nothing.slice(1)])) as (typeof own)[];

  let answers: (Numbers | null)[] = nothing;
  if (partition === 0) {
    const fanout = await fanOut(size, weighted, async function* () {
      if (partitions === 1) yield* ownBlocks();
      for (const { blocks } of parts) yield* blocks;
    });
    const solved = await solve(fanout, concat(parts.map((part) => part.values)));
    answers = parts.map((_, owner) => solved.subarray(starts[owner], starts[owner + 1]));
  }
  const [solved] = (await steps.send(answers)) as Numbers[];
  open.forEach((local, place) => (values[local] = solved[place]));
  return true;
}
