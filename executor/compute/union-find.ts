import type { ArcBlock } from './arcs.ts';

/** Disjoint sets with path halving. A set's root is its smallest member. */
export class UnionFind {
  readonly #parents: Uint32Array;

  /** Takes over `parents`, in which no member's parent is above it. */
  constructor(parents: Uint32Array) {
    this.#parents = parents;
  }

  find(member: number): number {
    const parents = this.#parents;
    for (let parent = parents[member]; parent !== member; parent = parents[member]) {
      member = parents[member] = parents[parent];
    }
    return member;
  }

  union(a: number, b: number): void {
    const rootA = this.find(a);
    const rootB = this.find(b);
    if (rootA < rootB) this.#parents[rootB] = rootA;
    else this.#parents[rootA] = rootB;
  }

  /** Joins each arc's far end to its row, which is the member `firstRow` further on. */
  unionAll({ ends, rows }: Pick<ArcBlock, 'ends' | 'rows'>, firstRow: number): void {
    const parents = this.#parents;
    for (let i = 0; i < ends.length; i++) {
      if (parents[ends[i]] !== parents[firstRow + rows[i]]) this.union(ends[i], firstRow + rows[i]);
    }
  }

  /** Not `unionAll`, as V8 slows a loop that meets several types of array. */
  unionPairs(left: Uint32Array, right: Uint32Array): void {
    const parents = this.#parents;
    for (let i = 0; i < left.length; i++) {
      if (parents[left[i]] !== parents[right[i]]) this.union(left[i], right[i]);
    }
  }

  /** Each member's root. */
  roots(): Uint32Array {
    const parents = this.#parents;
    for (let member = 0; member < parents.length; member++) {
      parents[member] = parents[parents[member]];
    }
    return parents;
  }
}
