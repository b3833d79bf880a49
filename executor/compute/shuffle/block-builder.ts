// Sorts the arcs of each block by their far end, and merges repeats.
import { sum } from '../../columns/rows.ts';
import { sortArea, workspace, type Workspace } from '../../kernels/workspace.ts';
import type { Lane } from './block-layout.ts';
import { MERGES, type EdgeShape } from './shipment.ts';

/** Views of the builder's own memory, which the next block overwrites. */
export type SortedBlock = { far: Uint32Array; near: Uint32Array; weights?: Float64Array };

type Work = Workspace<{
  area: Uint32Array;
  /** For each node of the block, the far end of its last arc, and where that arc is. */
  lastFar: Uint32Array;
  lastArcs: Uint32Array;
  givenNear: Uint16Array;
  givenWeights: Float64Array;
  weights: Float64Array;
}>;

const NO_FAR = 0xffffffff;

export class BlockBuilder {
  readonly #blockNodes: number;
  readonly #weighted: boolean;
  readonly #bits: number;
  readonly #merge: number;
  readonly #keepRepeats?: boolean;
  #work?: Work;
  #room = 0;

  constructor(nodes: number, blockNodes: number, { weights, merge, keepRepeats }: EdgeShape) {
    this.#keepRepeats = keepRepeats;
    this.#blockNodes = blockNodes;
    this.#weighted = weights !== 'none';
    this.#bits = Math.max(1, 32 - Math.clz32(nodes));
    this.#merge = MERGES.indexOf(merge);
  }

  /** `block` counts from the start of the lanes. */
  build(lanes: Lane[], block: number): SortedBlock {
    const count = sum(lanes.map(({ blockStarts }) => blockStarts[block + 1] - blockStarts[block]));
    const work = this.#workFor(count);
    const { area: far, run } = work;
    const near = far.subarray(this.#room);
    this.#gather(lanes, block, work, near);
    run('radixSort', far, this.#room, count, this.#bits);
    if (this.#keepRepeats) return { far: far.subarray(0, count), near: near.subarray(0, count) };
    const { lastArcs, weights, givenNear, givenWeights } = work;
    const sorted = [far, near, count, work.lastFar.fill(NO_FAR)];
    const kept = this.#weighted
      ? run(
          'mergeWeightedRepeats',
          ...sorted,
          lastArcs,
          weights,
          givenNear,
          givenWeights,
          this.#merge,
        )
      : run('mergeRepeats', ...sorted);
    return {
      far: far.subarray(0, kept),
      near: near.subarray(0, kept),
      weights: this.#weighted ? weights.subarray(0, kept) : undefined,
    };
  }

  /** An arc is sorted with its near end or, if it has a weight, with its position. */
  #gather(lanes: Lane[], block: number, work: Work, payload: Uint32Array): void {
    const weighted = this.#weighted;
    let at = 0;
    for (const { blockStarts, far, near, weights } of lanes) {
      const [start, end] = [blockStarts[block], blockStarts[block + 1]];
      work.area.set(far.subarray(start, end), at);
      (weighted ? work.givenNear : payload).set(near.subarray(start, end), at);
      if (weights !== undefined) work.givenWeights.set(weights.subarray(start, end), at);
      else if (weighted) work.givenWeights.fill(1, at, at + end - start);
      at += end - start;
    }
    if (weighted) for (let arc = 0; arc < at; arc++) payload[arc] = arc;
  }

  #workFor(count: number): Work {
    if (this.#work !== undefined && count <= this.#room) return this.#work;
    const room = (this.#room = Math.ceil(Math.min(count * 3, count + 2 ** 23)));
    const weighted = this.#weighted ? room : 0;
    return (this.#work = workspace({
      area: [Uint32Array, sortArea(room)],
      lastFar: [Uint32Array, this.#blockNodes],
      lastArcs: [Uint32Array, this.#blockNodes],
      givenNear: [Uint16Array, weighted],
      givenWeights: [Float64Array, weighted],
      weights: [Float64Array, weighted],
    }));
  }
}
