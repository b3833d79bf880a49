// How many neighbours the two ends of each edge share. The end with fewer neighbours sends its
// list to the other, so an edge costs the smaller of its degrees, and a hub never its degree squared.
import { BitSet } from '../columns/bit-set.ts';
import { concat, take } from '../columns/frame.ts';
import { packLists, unpackLists, type Lists } from '../columns/list-column.ts';
import { distinct } from '../columns/orders.ts';
import { cutBefore, GrowingList, rowsWhere, shifted } from '../columns/rows.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { ListBlock } from './edges.ts';
import { pull } from './ghosts.ts';
import type { Steps } from './steps.ts';

/** An edge's weight, from the neighbours that its ends share and that each has. */
export interface Overlap {
  weigh(shared: number, larger: number, smaller: number): number;
  /** An edge that cannot weigh this much, even if all is shared, is not measured, and gets 0. */
  floor: number;
}

/** An entry is held three times: as sent, as received and in order. */
const ENTRY_BYTES = 12;

/** The neighbours of some rising own nodes. */
async function listsOf(edges: EdgeStream, locals: Uint32Array): Promise<Lists> {
  const [offsets, items] = [new Uint32Array(locals.length + 1), new GrowingList()];
  let next = 0;
  for await (const block of edges.lists()) {
    for (; next < locals.length && locals[next] < block.end; offsets[++next] = items.length) {
      const [from, to] = block.offsets.subarray(locals[next] - block.first);
      for (let edge = from; edge < to; edge++) items.push(edges.neighbours[block.far[edge]]);
    }
  }
  return { offsets, items: items.finish() };
}

/** The neighbours of some rising nodes, of any partitions. */
async function fetchLists(
  steps: Steps,
  starts: number[],
  edges: EdgeStream,
  nodes: Uint32Array,
): Promise<Lists> {
  const runs = cutBefore(nodes, starts.slice(1, -1));
  const asked = await steps.send(runs.map((run, owner) => shifted(run, -starts[owner])));
  const { values, positions } = distinct(concat(asked));
  const own = packLists(await listsOf(edges, values));
  let at = 0;
  const answers = asked.map(({ length }) => take(own, positions.subarray(at, (at += length))));
  return unpackLists(concat(await steps.send(answers)));
}

/** Cuts the ghosts whose lists are needed into waves of bounded size. */
function planWaves(needed: Uint8Array, degrees: Uint32Array, most: number): Uint32Array[] {
  const ghosts = rowsWhere(needed.length, (ghost) => needed[ghost] === 1);
  const waves: Uint32Array[] = [];
  for (let start = 0, end = 0; start < ghosts.length; start = end) {
    for (let size = 0; end < ghosts.length && size < most; end++) size += degrees[ghosts[end]];
    waves.push(ghosts.subarray(start, end));
  }
  return waves;
}

function countMarked({ offsets, items }: Lists, list: number, marks: BitSet): number {
  let count = 0;
  for (let i = offsets[list]; i < offsets[list + 1]; i++) if (marks.has(items[i])) count++;
  return count;
}

/** A weight for each edge, in the order of `lists`. An edge is measured at its larger end. */
async function measure(
  steps: Steps,
  starts: number[],
  edges: EdgeStream,
  { weigh, floor }: Overlap,
  spareBytes: number,
): Promise<Float64Array> {
  const { neighbours } = edges;
  const degrees = new Uint32Array(edges.size);
  let count = 0;
  await edges.forEach((near) => (degrees[near]++, count++));
  const farDegrees = await pull(steps, edges.ghosts, degrees);
  const isMeasured = (near: number, far: number): boolean => {
    const [larger, smaller] = [degrees[near], farDegrees[far]];
    const excess = larger - smaller || starts[steps.partition] + near - neighbours[far];
    return excess > 0 && weigh(smaller, larger, smaller) >= floor;
  };
  const needed = new Uint8Array(neighbours.length);
  await edges.forEach((near, far) => (needed[far] |= Number(isMeasured(near, far))));
  const waves = planWaves(needed, farDegrees, spareBytes / ENTRY_BYTES);
  const [weights, marks] = [new Float64Array(count), new BitSet(starts[steps.partitions])];

  function measureBlock(block: ListBlock, shift: number, lists: Lists, listOf: Int32Array): void {
    const { first, end, offsets, far } = block;
    for (let near = first; near < end; near++) {
      const [from, to] = [offsets[near - first], offsets[near - first + 1]];
      let marked = from;
      for (let edge = from; edge < to; edge++) {
        if (listOf[far[edge]] < 0 || !isMeasured(near, far[edge])) continue;
        while (marked < to) marks.add(neighbours[far[marked++]]);
        const shared = countMarked(lists, listOf[far[edge]], marks);
        weights[shift + edge] = weigh(shared, degrees[near], farDegrees[far[edge]]);
      }
      while (marked > from) marks.delete(neighbours[far[--marked]]);
    }
  }

  const most = await steps.ride(waves.length, (counts) => Math.max(...counts));
  for (let wave = 0; wave < most; wave++) {
    const wanted = waves[wave] ?? new Uint32Array();
    const lists = await fetchLists(steps, starts, edges, take(neighbours, wanted));
    const listOf = new Int32Array(neighbours.length).fill(-1);
    wanted.forEach((ghost, list) => (listOf[ghost] = list));
    let passed = 0;
    for await (const block of edges.lists()) {
      measureBlock(block, passed - block.offsets[0], lists, listOf);
      passed += block.offsets[block.end - block.first] - block.offsets[0];
    }
  }
  return weights;
}

/** `all` must run both ways. Loops are left out, and of an edge's two arcs one gets 0. */
export async function intersect(
  steps: Steps,
  starts: number[],
  all: EdgeStream,
  overlap: Overlap,
  spareBytes: number,
): Promise<EdgeStream> {
  const edges = all.filter((near, far) => all.neighbours[far] !== starts[steps.partition] + near);
  const weights = await steps.stage(() => measure(steps, starts, edges, overlap, spareBytes));
  return edges.derive(true, async function* () {
    let passed = 0;
    for await (const { first, end, offsets, far } of edges.lists()) {
      const [from, to] = [offsets[0], offsets[end - first]];
      const near = new Uint16Array(to - from);
      for (let i = 0; i < end - first; i++) near.fill(i, offsets[i] - from, offsets[i + 1] - from);
      yield {
        first,
        end,
        near,
        far: far.subarray(from, to),
        weights: weights.subarray(passed, (passed += to - from)),
      };
    }
  });
}
