// Sorts the arcs of each block by their far end, and merges repeats.
import { bitsFor } from '../../columns/radix-sort.ts';
import { sum } from '../../columns/rows.ts';
import { sortArea, workspace, type Workspace } from '../../kernels/workspace.ts';
import type { Arcs } from '../arcs.ts';
import type { Lane } from './block-layout.ts';
import type { EdgeShape } from '../../load/load-context.ts';

export interface BuildSize {
  rowCount: number;
  blockRows: number;
  /** Before repeats are merged. */
  arcs: number;
  nodes: number;
}

type Work = Workspace<{
  area: Uint32Array;
  /** For each row of the block, the far end of its last arc, and where that arc is. */
  lastEnds: Uint32Array;
  lastArcs: Uint32Array;
  givenRows: Uint16Array;
  givenWeights: Float64Array;
  weights: Float64Array;
}>;

const NO_END = 0xffffffff;

export class BlockBuilder {
  readonly #arcs: Arcs;
  readonly #bits: number;
  #work?: Work;
  #room = 0;
  #blocks = 0;

  constructor({ rowCount, blockRows, arcs, nodes }: BuildSize, weights: EdgeShape['weights']) {
    this.#bits = bitsFor(nodes);
    // Room for repeats that are merged away is never touched, and so costs no memory.
    this.#arcs = {
      rowCount,
      blockRows,
      blockStarts: new Uint32Array(Math.ceil(rowCount / blockRows) + 1),
      ends: new Uint32Array(arcs),
      rows: new Uint16Array(arcs),
      weights: weights === 'none' ? undefined : new Float64Array(arcs),
    };
  }

  /** Blocks must come in order. `block` counts from the start of the lanes. */
  addBlock(lanes: Lane[], block: number): void {
    const count = sum(lanes.map(({ blockStarts }) => blockStarts[block + 1] - blockStarts[block]));
    const work = this.#workFor(count);
    const { area: ends, run } = work;
    const rows = ends.subarray(this.#room);
    this.#gather(lanes, block, work, rows);
    run('radixSort', ends, this.#room, count, this.#bits);
    const { lastArcs, weights, givenRows, givenWeights } = work;
    const sorted = [ends, rows, count, work.lastEnds.fill(NO_END)];
    const arcs = this.#arcs;
    const kept = arcs.weights
      ? run('mergeWeightedRepeats', ...sorted, lastArcs, weights, givenRows, givenWeights)
      : run('mergeRepeats', ...sorted);
    const first = arcs.blockStarts[this.#blocks];
    arcs.ends.set(ends.subarray(0, kept), first);
    arcs.rows.set(rows.subarray(0, kept), first);
    arcs.weights?.set(weights.subarray(0, kept), first);
    arcs.blockStarts[++this.#blocks] = first + kept;
  }

  finish(): Arcs {
    const { ends, rows, weights, blockStarts } = this.#arcs;
    const used = blockStarts[this.#blocks];
    return {
      ...this.#arcs,
      ends: ends.subarray(0, used),
      rows: rows.subarray(0, used),
      weights: weights?.subarray(0, used),
    };
  }

  /** An arc is sorted with its row or, if it has a weight, with its position. */
  #gather(lanes: Lane[], block: number, work: Work, payload: Uint32Array): void {
    const weighted = this.#arcs.weights !== undefined;
    let at = 0;
    for (const { blockStarts, ends, rows, weights } of lanes) {
      const [start, end] = [blockStarts[block], blockStarts[block + 1]];
      work.area.set(ends.subarray(start, end), at);
      (weighted ? work.givenRows : payload).set(rows.subarray(start, end), at);
      if (weights !== undefined) work.givenWeights.set(weights.subarray(start, end), at);
      else if (weighted) work.givenWeights.fill(1, at, at + end - start);
      at += end - start;
    }
    if (weighted) for (let arc = 0; arc < at; arc++) payload[arc] = arc;
  }

  #workFor(count: number): Work {
    if (this.#work !== undefined && count <= this.#room) return this.#work;
    const room = (this.#room = Math.ceil(Math.min(count * 3, count + 2 ** 23)));
    const { blockRows, weights } = this.#arcs;
    const weighted = weights === undefined ? 0 : room;
    return (this.#work = workspace({
      area: [Uint32Array, sortArea(room)],
      lastEnds: [Uint32Array, blockRows],
      lastArcs: [Uint32Array, blockRows],
      givenRows: [Uint16Array, weighted],
      givenWeights: [Float64Array, weighted],
      weights: [Float64Array, weighted],
    }));
  }
}
