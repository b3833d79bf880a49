// Sorts the arcs of each block by their far end, and merges repeats.
import { bitsFor } from '../../columns/radix-sort.ts';
import { sum } from '../../columns/rows.ts';
import { sortArea, workspace, type Workspace } from '../../kernels/workspace.ts';
import type { Arcs } from '../arcs.ts';
import type { Lane } from './block-layout.ts';
import { MERGES, type EdgeShape } from './shipment.ts';

export interface BuildSize {
  size: number;
  blockNodes: number;
  /** Before repeats are merged. */
  arcs: number;
  nodes: number;
}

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
  readonly #arcs: Arcs;
  readonly #bits: number;
  readonly #merge: number;
  #work?: Work;
  #room = 0;
  #blocks = 0;

  constructor({ size, blockNodes, arcs, nodes }: BuildSize, { weights, merge }: EdgeShape) {
    this.#merge = MERGES.indexOf(merge);
    this.#bits = bitsFor(nodes);
    // Room for repeats that are merged away is never touched, and so costs no memory.
    this.#arcs = {
      size,
      blockNodes,
      blockStarts: new Uint32Array(Math.ceil(size / blockNodes) + 1),
      far: new Uint32Array(arcs),
      near: new Uint16Array(arcs),
      weights: weights === 'none' ? undefined : new Float64Array(arcs),
    };
  }

  /** Blocks must come in order. `block` counts from the start of the lanes. */
  addBlock(lanes: Lane[], block: number): void {
    const count = sum(lanes.map(({ blockStarts }) => blockStarts[block + 1] - blockStarts[block]));
    const work = this.#workFor(count);
    const { area: far, run } = work;
    const near = far.subarray(this.#room);
    this.#gather(lanes, block, work, near);
    run('radixSort', far, this.#room, count, this.#bits);
    const { lastArcs, weights, givenNear, givenWeights } = work;
    const sorted = [far, near, count, work.lastFar.fill(NO_FAR)];
    const arcs = this.#arcs;
    const kept = arcs.weights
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
    const first = arcs.blockStarts[this.#blocks];
    arcs.far.set(far.subarray(0, kept), first);
    arcs.near.set(near.subarray(0, kept), first);
    arcs.weights?.set(weights.subarray(0, kept), first);
    arcs.blockStarts[++this.#blocks] = first + kept;
  }

  finish(): Arcs {
    const { far, near, weights, blockStarts } = this.#arcs;
    const used = blockStarts[this.#blocks];
    return {
      ...this.#arcs,
      far: far.subarray(0, used),
      near: near.subarray(0, used),
      weights: weights?.subarray(0, used),
    };
  }

  /** An arc is sorted with its near end or, if it has a weight, with its position. */
  #gather(lanes: Lane[], block: number, work: Work, payload: Uint32Array): void {
    const weighted = this.#arcs.weights !== undefined;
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
    const { blockNodes, weights } = this.#arcs;
    const weighted = weights === undefined ? 0 : room;
    return (this.#work = workspace({
      area: [Uint32Array, sortArea(room)],
      lastFar: [Uint32Array, blockNodes],
      lastArcs: [Uint32Array, blockNodes],
      givenNear: [Uint16Array, weighted],
      givenWeights: [Float64Array, weighted],
      weights: [Float64Array, weighted],
    }));
  }
}
