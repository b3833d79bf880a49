import type { EdgeBlock } from './edges.ts';

/**
 * Edges as they are stored. A partition's nodes are cut into blocks that fit the processor's cache,
 * and a block's arcs are sorted by their far end. A pass over them so reads the far ends' values in
 * sequence, however large the graph is, and meets each node's arcs in id order, however the graph
 * was partitioned.
 */
export interface Arcs {
  /** The number of own nodes. */
  size: number;
  blockNodes: number;
  /** Where each block's arcs begin, then the total. */
  blockStarts: Uint32Array;
  /** A node number at first, and a ghost once they are `Links`. */
  far: Uint32Array;
  near: Uint16Array;
  weights?: Float64Array;
}

export function* blocksOf(arcs: Arcs): Generator<EdgeBlock> {
  const { blockStarts, blockNodes, size } = arcs;
  for (let block = 0; block + 1 < blockStarts.length; block++) {
    const [firstArc, endArc] = [blockStarts[block], blockStarts[block + 1]];
    yield {
      first: block * blockNodes,
      end: Math.min(size, (block + 1) * blockNodes),
      far: arcs.far.subarray(firstArc, endArc),
      near: arcs.near.subarray(firstArc, endArc),
      weights: arcs.weights?.subarray(firstArc, endArc),
    };
  }
}

// One loop for each type, as V8 slows a loop that meets several.
export function countNear(near: Uint16Array, counts: Uint32Array): void {
  for (let i = 0; i < near.length; i++) counts[near[i]]++;
}

export function countFar(far: Uint32Array, counts: Uint32Array): void {
  for (let i = 0; i < far.length; i++) counts[far[i]]++;
}

export function arcsPerNode(arcs: Arcs): Uint32Array {
  const counts = new Uint32Array(arcs.size);
  for (const { near, first } of blocksOf(arcs)) countNear(near, counts.subarray(first));
  return counts;
}
