import type { EdgeBlock, Edges } from '../edges.ts';
import type { EdgeChunk } from './shipment.ts';

function pairUp(
  { near, far }: EdgeBlock,
  firstOwn: number,
  from: number,
  pairs: Uint32Array,
  farAt: number,
): void {
  for (let at = 0, i = from; at < pairs.length; at += 2, i++) {
    pairs[at + 1 - farAt] = firstOwn + near[i];
    pairs[at + farAt] = far[i];
  }
}

/**
 * Edges to be shuffled anew, `room` at a time in the same buffers, with the given end as their
 * source. Ends are numbered through the far ends, and then the own nodes.
 */
export async function* chunksOf(
  edges: Edges,
  room: number,
  source: 'near' | 'far',
): AsyncGenerator<EdgeChunk> {
  const pairs = new Uint32Array(room * 2);
  const weights = edges.weighted ? new Float64Array(room) : undefined;
  let used = 0;
  for await (const block of edges.blocks()) {
    for (let from = 0; from < block.far.length;) {
      const taken = Math.min(block.far.length - from, room - used);
      const firstOwn = edges.neighbours.length + block.first;
      pairUp(
        block,
        firstOwn,
        from,
        pairs.subarray(used * 2, (used + taken) * 2),
        Number(source === (block.turned ? 'far' : 'near')),
      );
      if (block.weights) weights?.set(block.weights.subarray(from, from + taken), used);
      from += taken;
      used = (used + taken) % room;
      if (used === 0) yield { pairs, weights };
    }
  }
  if (used > 0) yield { pairs: pairs.subarray(0, used * 2), weights: weights?.subarray(0, used) };
}
