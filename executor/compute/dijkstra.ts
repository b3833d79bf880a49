// Dijkstra's algorithm over the edges that one executor holds, from any number of starting values.
import { PriorityQueue } from '../columns/priority-queue.ts';
import type { Fanout } from './edges.ts';

/** What an edge adds to a value, and how large a value may get. */
export interface Lengths {
  /** The same for every edge. Default: its weight. */
  length?: number;
  limit?: number;
}

const POPS_PER_YIELD = 2 ** 14;

export class Search {
  /** For each target, whether its value has fallen since this was last cleared. */
  readonly changed: Uint8Array;
  readonly #fanout: Fanout;
  readonly #sourceOf: Uint32Array;
  readonly #length: number;
  readonly #limit: number;
  readonly #queue = new PriorityQueue();
  values: Float64Array;

  /** `sourceOf` gives each target's number as a source, or one past the last if it is none. */
  constructor(fanout: Fanout, sourceOf: Uint32Array, values: Float64Array, lengths: Lengths) {
    this.#fanout = fanout;
    this.#sourceOf = sourceOf;
    this.#length = lengths.length ?? 1;
    this.#limit = lengths.limit ?? Infinity;
    this.values = values;
    this.changed = new Uint8Array(values.length);
  }

  /** Searches on from every target that has a value. */
  seed(): void {
    const { values } = this;
    for (let target = 0; target < values.length; target++) {
      if (values[target] < Infinity) this.#lower(target, values[target]);
    }
  }

  /** Follows the edges of a source that has got this value. */
  relax(source: number, value: number): void {
    const { offsets, targets, weights } = this.#fanout;
    const values = this.values;
    for (let edge = offsets[source], end = offsets[source + 1]; edge < end; edge++) {
      const offered = value + (weights === undefined ? this.#length : weights[edge]);
      if (offered < values[targets[edge]] && offered <= this.#limit)
        this.#lower(targets[edge], offered);
    }
  }

  /** Until no edge lowers a value. */
  async close(owner: { yield(): Promise<void> }): Promise<void> {
    while (this.#popSome()) await owner.yield();
  }

  #popSome(): boolean {
    const [queue, sources] = [this.#queue, this.#fanout.offsets.length - 1];
    for (let pops = 0; !queue.isEmpty && pops < POPS_PER_YIELD; pops++) {
      const target = queue.pop();
      const value = queue.key;
      const source = this.#sourceOf[target];
      if (value === this.values[target] && source < sources) this.relax(source, value);
    }
    return !queue.isEmpty;
  }

  #lower(target: number, value: number): void {
    this.values[target] = value;
    this.changed[target] = 1;
    this.#queue.push(value, target);
  }
}
