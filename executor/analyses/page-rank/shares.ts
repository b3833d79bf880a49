// A round's work on each node. It is done a slice at a time, so that its loops share the cache.
import { takeFloats } from '../../columns/frame.ts';
import { cutBefore, rowsWhere, sequence } from '../../columns/rows.ts';
import { splitSum, type Graph, type SplitSum } from '../../compute/graph.ts';
import { extrapolate } from './start.ts';
import type { Walk } from './walk.ts';

/** No two vectors that total 1 are farther apart. */
const MOST_CHANGE = 2;
const SLICE = 2 ** 13;

function addTo(total: SplitSum, terms: Float64Array): void {
  splitSum(terms, MOST_CHANGE).forEach((part, grid) => (total[grid] += part));
}

function divide(ranks: Float64Array, outWeights: Float64Array, shares: Float64Array): void {
  for (let i = 0; i < ranks.length; i++) shares[i] = ranks[i] / outWeights[i];
}

/** Leaves how far each rank moved in place of what it received. */
function update(
  ranks: Float64Array,
  received: Float64Array,
  restarts: Uint8Array,
  damping: number,
  restarted: number,
): void {
  for (let i = 0; i < ranks.length; i++) {
    const rank = received[i] * damping + restarted * restarts[i];
    received[i] = Math.abs(rank - ranks[i]);
    ranks[i] = rank;
  }
}

/** What the own nodes pass on. It follows from their ranks, and so is in no checkpoint. */
export class Shares {
  /** For each unit of an edge's weight. A round gathers into the same column. */
  readonly values: Float64Array;
  /** The ranks of the sinks. */
  sunk: SplitSum = [0, 0];
  readonly #graph: Graph;
  readonly #walk: Walk;
  /** By slice. */
  readonly #sinks: Uint32Array[];

  constructor(graph: Graph, walk: Walk, ranks: Float64Array) {
    this.#graph = graph;
    this.#walk = walk;
    this.values = new Float64Array(graph.size);
    const sinks = rowsWhere(graph.size, (local) => walk.outWeights[local] === Infinity);
    const ends = sequence(Math.floor(graph.size / SLICE), 1).map((slice) => slice * SLICE);
    this.#sinks = cutBefore(sinks, [...ends]);
    for (let from = 0; from < graph.size; from += SLICE) this.#shareOut(ranks, from);
  }

  /** Makes new ranks of what was gathered, and shares those out. Returns how far they moved. */
  async advance(
    ranks: Float64Array,
    { damping, restarted, anchor }: { damping: number; restarted: number; anchor?: Float64Array },
  ): Promise<SplitSum> {
    const moved: SplitSum = [0, 0];
    this.sunk = [0, 0];
    for (let from = 0; from < ranks.length; from += SLICE) {
      const to = from + SLICE;
      const slice = { ranks: ranks.subarray(from, to), changes: this.values.subarray(from, to) };
      update(slice.ranks, slice.changes, this.#walk.restarts.subarray(from), damping, restarted);
      if (anchor !== undefined) extrapolate(slice, anchor.subarray(from), damping);
      addTo(moved, slice.changes);
      this.#shareOut(ranks, from);
      if (to % (64 * SLICE) === 0) await this.#graph.yield();
    }
    return moved;
  }

  #shareOut(ranks: Float64Array, from: number): void {
    const [sinks, shares] = [this.#sinks[from / SLICE], this.values.subarray(from)];
    addTo(this.sunk, takeFloats(ranks, sinks, shares.subarray(0, sinks.length)));
    divide(ranks.subarray(from, from + SLICE), this.#walk.outWeights.subarray(from), shares);
  }
}
