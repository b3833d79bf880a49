// How many neighbours the two ends of each edge share. The end with fewer neighbours sends its
// list to the other, so an edge costs the smaller of its degrees, and a hub never its degree squared.
import { BitSet } from '../columns/bit-set.ts';
import type { Lists } from '../columns/list-column.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { ListBlock } from './edges.ts';
import { pull } from './ghosts.ts';
import { inWaves, neighboursIn, type Site, type Wave } from './list-waves.ts';

/** An edge's weight, from the neighbours that its ends share and that each has. */
export interface Overlap {
  weigh(shared: number, larger: number, smaller: number): number;
  /** An edge that cannot weigh this much, even if all is shared, is not measured, and gets 0. */
  floor: number;
}

function countMarked({ offsets, items }: Lists, list: number, marks: BitSet): number {
  let count = 0;
  for (let i = offsets[list]; i < offsets[list + 1]; i++) if (marks.has(items[i])) count++;
  return count;
}

/** A weight for each edge, in the order of `lists`. An edge is measured at its larger end. */
async function measure(
  site: Site,
  edges: EdgeStream,
  { weigh, floor }: Overlap,
): Promise<Float64Array> {
  const { steps, starts } = site;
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
  const lengths = new Uint32Array(neighbours.length);
  await edges.forEach((near, far) => {
    if (isMeasured(near, far)) lengths[far] = farDegrees[far];
  });
  const marks = new BitSet(starts[steps.partitions]);

  function measureBlock(
    block: ListBlock,
    shift: number,
    { lists, listOf }: Wave,
    weights: Float64Array,
  ): void {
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

  return inWaves(site, edges, {
    source: neighboursIn(edges, starts[steps.partition]),
    lengths,
    state: new Float64Array(count),
    async visit(wave, weights) {
      let passed = 0;
      for await (const block of edges.lists()) {
        measureBlock(block, passed - block.offsets[0], wave, weights);
        passed += block.offsets[block.end - block.first] - block.offsets[0];
      }
    },
  });
}

/** `all` must run both ways. Loops are left out, and of an edge's two arcs one gets 0. */
export async function intersect(
  site: Site,
  all: EdgeStream,
  overlap: Overlap,
): Promise<EdgeStream> {
  const { steps, starts } = site;
  const edges = all.filter((near, far) => all.neighbours[far] !== starts[steps.partition] + near);
  const weights = await steps.stage(() => measure(site, edges, overlap));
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
