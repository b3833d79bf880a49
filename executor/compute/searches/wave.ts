// Breadth-first searches as algorithms see them. A *wave* is the state of one search, or of several
// that move as one, over some nodes: all of them, or a partition's own. It cannot tell which.
import { coarseGrid, fineGrid, onGrid } from '../exact-sum.ts';
import type { Fanout } from '../edges.ts';

/** Rising nodes, and what each passes on. */
export type Front = { node: Uint32Array; value: Float64Array; scale?: Uint32Array };

export interface Wave {
  /** The nodes at the current depth are its rows from `from` up to `to`. */
  readonly front: Front;
  readonly from: number;
  readonly to: number;
  /** Forgets any earlier search. An origin may be outside the wave's nodes. */
  start(origins: number[]): void;
  /** Passes some rows of a front along their edges. The rows of one depth come in id order. */
  follow(edges: Fanout, front: Front, from: number, to: number): void;
  /** Makes a front of the nodes that have been reached since the last. */
  settle(depth: number): void;
  /** Returns to a depth, from the first empty one down to 1. Its front then follows edges backwards. */
  retreat?(depth: number): void;
}

export interface Searches {
  /** Node numbers, the same in every partition. */
  origins: Uint32Array;
  /** How many origins a wave takes, and how many bytes for each node. */
  width: number;
  nodeBytes: number;
  /** The most that one origin adds to a node's total. */
  mostAdded: number;
  wave(size: number, tally: Tally): Wave;
}

/** A total for each node, which is the same in whatever order the terms come. */
export class Tally {
  /** A coarse and a fine part for each node, each of which adds up exactly. */
  readonly parts: Float64Array;
  readonly #coarse: number;
  readonly #fine: number;

  constructor(size: number, { origins, mostAdded }: Searches) {
    this.parts = new Float64Array(2 * size);
    this.#coarse = coarseGrid(origins.length * mostAdded);
    this.#fine = fineGrid(this.#coarse, origins.length);
  }

  add(node: number, term: number, times: number): void {
    const rounded = onGrid(term, this.#coarse);
    this.parts[2 * node] += rounded * times;
    this.parts[2 * node + 1] += onGrid(term - rounded, this.#fine) * times;
  }
}

export function addParts(totals: Float64Array, parts: Float64Array): void {
  for (let i = 0; i < totals.length; i++) totals[i] += parts[i];
}

/** A wave's origins, counted from the node `first`. */
export function originsOf({ origins, width }: Searches, wave: number, first: number): number[] {
  return Array.from(origins.subarray(wave * width, (wave + 1) * width), (node) => node - first);
}

export const waveCount = ({ origins, width }: Searches): number =>
  Math.ceil(origins.length / width);
