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
const SETTLED = 0xffffffff;

/** The open nodes' numbers among those of their partition. */
interface Places {
  near: Uint32Array;
  far: Uint32Array;
}

function countOpen({ first, near, far }: EdgeBlock, places: Places): number {
  let count = 0;
  for (let i = 0; i < far.length; i++) {
    if (places.far[far[i]] !== SETTLED && places.near[first + near[i]] !== SETTLED) count++;
  }
  return count;
}

/** A block's edges between open nodes. `base` is the number of the partition's first open node. */
function openPart(block: EdgeBlock, places: Places, base: number, weighted: boolean): EdgeBlock {
  const own = places.near.subarray(block.first, block.end);
  const first = own.find((place) => place !== SETTLED) ?? 0;
  const count = countOpen(block, places);
  const [near, far] = [new Uint16Array(count), new Uint32Array(count)];
  const weights = weighted ? new Float64Array(count) : undefined;
  for (let i = 0, kept = 0; kept < count; i++) {
    const nearPlace = own[block.near[i]];
    const farPlace = places.far[block.far[i]];
    if (nearPlace === SETTLED || farPlace === SETTLED) continue;
    if (weights !== undefined && block.weights !== undefined) weights[kept] = block.weights[i];
    near[kept] = nearPlace - first;
    far[kept++] = farPlace;
  }
  return { first: base + first, end: base + first + own.length, near, far, weights };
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

  let count = 0;
  for await (const block of edges.blocks()) count += countOpen(block, places);
  const edgeBytes = (await steps.ride(count, sum)) * (EDGE_BYTES + (weighted ? WEIGHT_BYTES : 0));
  if (size * NODE_BYTES + edgeBytes > room) return false;

  const { ghostStarts } = edges.ghosts;
  for (let owner = 0; owner < partitions; owner++) {
    for (let ghost = ghostStarts[owner]; ghost < ghostStarts[owner + 1]; ghost++) {
      if (places.far[ghost] !== SETTLED) places.far[ghost] += starts[owner];
    }
  }
  async function* ownBlocks(): AsyncGenerator<EdgeBlock> {
    for await (const block of edges.blocks())
      yield openPart(block, places, starts[partition], weighted);
  }
  // The first partition reads its own edges where they are.
  const own = { values: take(values, open), blocks: [] as EdgeBlock[] };
  if (partition > 0) for await (const block of ownBlocks()) own.blocks.push(block);
  const nothing = Array<null>(partitions).fill(null);
  const parts = (await steps.send([own, ...nothing.slice(1)])) as (typeof own)[];

  let answers: (Numbers | null)[] = nothing;
  if (partition === 0) {
    const fanout = await fanOut(size, weighted, async function* () {
      yield* ownBlocks();
      for (const { blocks } of parts) yield* blocks;
    });
    const solved = await solve(fanout, concat(parts.map((part) => part.values)));
    answers = parts.map((_, owner) => solved.subarray(starts[owner], starts[owner + 1]));
  }
  const [solved] = (await steps.send(answers)) as Numbers[];
  open.forEach((local, place) => (values[local] = solved[place]));
  return true;
}
