// What a deep graph leaves over would cost a step for each hop. So as soon as the open nodes and
// the edges among them fit, the first partition finishes them with a sequential algorithm.
import { LIMITS } from '../../api/limits.ts';
import { concat, take, type Numbers } from '../columns/frame.ts';
import { startsOf, sum } from '../columns/rows.ts';
import { isHopeless, tooDeep, type Rest } from './depth.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock, Fanout } from './edges.ts';
import { fanOut } from './fanout.ts';
import { pull } from './ghosts.ts';
import type { Site } from './list-waves.ts';

export interface Remainder<Values extends Numbers> {
  /** The own nodes that are not settled, rising. */
  open: Uint32Array;
  /** Of all own nodes. The open ones' are replaced by the solution. */
  values: Values;
  weighted?: boolean;
  /** The steps so far, if the caller goes on with one for each hop. Too many are refused. */
  hops?: number;
  /** How many own nodes it is done with, and how many it has yet to come to. Default: by `open`. */
  pace?: Record<'behind' | 'ahead', number>;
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

/** Throws if it does not, and waiting is of no use. */
function fits(site: Site, rest: Rest, behind: number, hops: number, room: number): boolean {
  if (rest.bytes <= room) return true;
  if (isHopeless(hops, behind, rest, room)) throw tooDeep(site, hops, rest.bytes);
  return false;
}

/** Gives each open far end its place among all partitions' open nodes. */
function numberAcross(far: Uint32Array, ghostStarts: number[], starts: number[]): void {
  for (let owner = 0; owner + 1 < starts.length; owner++) {
    for (let ghost = ghostStarts[owner]; ghost < ghostStarts[owner + 1]; ghost++) {
      if (far[ghost] !== SETTLED) far[ghost] += starts[owner];
    }
  }
}

/** Whether it fitted, and so has been solved. In a lone partition it always does. */
export async function handOver<Values extends Numbers>(
  site: Site,
  edges: EdgeStream,
  { open, values, weighted = false, hops = 0, pace, solve }: Remainder<Values>,
): Promise<boolean> {
  const { steps, spareBytes } = site;
  const { partition, partitions } = steps;
  const room = partitions === 1 ? Infinity : spareBytes;
  const near = new Uint32Array(edges.size).fill(SETTLED);
  open.forEach((local, place) => (near[local] = place));
  const counted = steps.ride(open.length, startsOf);
  const places = { near, far: await pull(steps, edges.ghosts, near) };
  const starts = await counted;
  const size = starts[partitions];
  if (size === 0) return true;
  if (size * NODE_BYTES > room && hops < LIMITS.slowSearchDepth) return false;

  const isAll = open.length === edges.size && !places.far.includes(SETTLED);
  const counts: number[] = [];
  for await (const block of edges.blocks())
    counts.push(isAll ? block.far.length : countOpen(block, places));
  const ownPace = pace ?? { behind: edges.size - open.length, ahead: open.length };
  const [behind, ahead] = [steps.ride(ownPace.behind, sum), steps.ride(ownPace.ahead, sum)];
  const count = await steps.ride(sum(counts), sum);
  const bytes = size * NODE_BYTES + count * (EDGE_BYTES + (weighted ? WEIGHT_BYTES : 0));
  const rest = { nodes: size, edges: count, bytes, ahead: await ahead };
  if (!fits(site, rest, await behind, hops, room)) return false;

  numberAcross(places.far, edges.ghosts.ghostStarts, starts);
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
