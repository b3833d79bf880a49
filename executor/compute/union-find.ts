// Disjoint sets by Rem's algorithm with splicing (Patwary, Blair and Manne, 2010). Many pairs climb
// their trees together, a step at a time, so that their cache misses overlap.
import type { EdgeBlock } from './edges.ts';

const BATCH = 1024;

/** A set's root is its smallest member. */
export class UnionFind {
  readonly #parents: Uint32Array;
  /** Pairs of members that are still to be joined. */
  readonly #batch = new Uint32Array(2 * BATCH);
  readonly #above = new Uint32Array(2 * BATCH);

  /** Takes over `parents`, in which no member's parent is above it. */
  constructor(parents: Uint32Array) {
    this.#parents = parents;
  }

  /** Joins each arc's far end, which is one of `farMembers`, to the member `offset + near`. */
  unionArcs({ far, near }: EdgeBlock, farMembers: Uint32Array, offset: number): void {
    const batch = this.#batch;
    for (let i = 0, filled = 0; i < far.length || filled > 0; filled = this.#climb(filled)) {
      for (; i < far.length && filled < batch.length; i++) {
        batch[filled++] = farMembers[far[i]];
        batch[filled++] = offset + near[i];
      }
    }
  }

  /** Not `unionArcs`, as V8 slows a loop that meets several types of array. */
  unionPairs(left: Uint32Array, right: Uint32Array): void {
    const batch = this.#batch;
    for (let i = 0, filled = 0; i < left.length || filled > 0; filled = this.#climb(filled)) {
      for (; i < left.length && filled < batch.length; i++) {
        batch[filled++] = left[i];
        batch[filled++] = right[i];
      }
    }
  }

  /** The members from `first` up to `end` that have a parent. */
  links(first: number, end: number): { children: Uint32Array; parents: Uint32Array } {
    const all = this.#parents;
    const [children, parents] = [0, 0].map(() => new Uint32Array(end - first));
    let found = 0;
    for (let member = first; member < end; member++) {
      children[found] = member;
      parents[found] = all[member];
      found += Number(all[member] !== member);
    }
    return { children: children.subarray(0, found), parents: parents.subarray(0, found) };
  }

  /** Each member's root, which becomes its parent. */
  roots(): Uint32Array {
    const parents = this.#parents;
    for (let member = 0; member < parents.length; member++) {
      parents[member] = parents[parents[member]];
    }
    return parents;
  }

  /** Takes each pair in the batch a step up, and returns how many members are left in it. */
  #climb(filled: number): number {
    const [parents, batch, above] = [this.#parents, this.#batch, this.#above];
    // This loop only reads the forest, and brings into the cache what the next one needs.
    for (let i = 0; i < filled; i++) above[i] = parents[batch[i]];
    let left = 0;
    for (let i = 0; i < filled; i += 2) {
      if (above[i] === above[i + 1]) continue;
      const a = parents[batch[i]];
      const b = parents[batch[i + 1]];
      // Arithmetic in place of branches, which scattered members would defeat.
      const moved = batch[i + Number(a < b)];
      const high = (batch[left] = b + (a - b) * Number(a > b));
      parents[moved] = batch[left + 1] = a + b - high;
      left += 2 * Number(high !== moved);
    }
    return left;
  }
}
