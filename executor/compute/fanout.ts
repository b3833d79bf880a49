// Edges held for random access, at 4 bytes each. A search needs that; a pass over a stream does not.
import { accumulate } from '../columns/rows.ts';
import { countFar, countNear } from './arcs.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock, Fanout } from './edges.ts';

/** Called once for each pass. */
export type Blocks = () => AsyncIterable<EdgeBlock>;

function placeByFar(
  { first, near, far, weights }: EdgeBlock,
  next: Uint32Array,
  into: Fanout,
): void {
  for (let i = 0; i < far.length; i++) {
    const at = next[far[i]]++;
    into.targets[at] = first + near[i];
    if (into.weights !== undefined && weights !== undefined) into.weights[at] = weights[i];
  }
}

function placeByNear({ first, near, far }: EdgeBlock, next: Uint32Array, into: Uint32Array): void {
  for (let i = 0; i < far.length; i++) into[next[first + near[i]]++] = far[i];
}

/** From each of `sources` far ends to its near ends. */
export async function fanOut(sources: number, weighted: boolean, read: Blocks): Promise<Fanout> {
  const offsets = new Uint32Array(sources + 1);
  for await (const { far } of read()) countFar(far, offsets.subarray(1));
  const [next, count] = [accumulate(offsets).slice(), offsets[sources]];
  const weights = weighted ? new Float64Array(count) : undefined;
  const fanout = { offsets, targets: new Uint32Array(count), weights };
  for await (const block of read()) placeByFar(block, next, fanout);
  return fanout;
}

/** From each of `sources` near ends to its far ends. */
export async function fanIn(sources: number, read: Blocks): Promise<Fanout> {
  const offsets = new Uint32Array(sources + 1);
  for await (const { first, near } of read()) countNear(near, offsets.subarray(first + 1));
  const [next, targets] = [accumulate(offsets).slice(), new Uint32Array(offsets[sources])];
  for await (const block of read()) placeByNear(block, next, targets);
  return { offsets, targets };
}

/** Each own node's number as a far end, or one past the last if no own edge comes from it. */
export function ownFarEnds(
  { ghosts, neighbours, size }: EdgeStream,
  partition: number,
): Uint32Array {
  const farOf = new Uint32Array(size).fill(neighbours.length);
  ghosts.readers[partition].forEach(
    (local, i) => (farOf[local] = ghosts.ghostStarts[partition] + i),
  );
  return farOf;
}
