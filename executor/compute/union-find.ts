import type { EdgeBlock } from './edges.ts';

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

  /** Joins each arc's far end to its near end, which is the member `offset` further on. */
  unionAll({ far, near }: EdgeBlock, offset: number): void {
    const parents = this.#parents;
    for (let i = 0; i < far.length; i++) {
      if (parents[far[i]] !== parents[offset + near[i]]) this.union(far[i], offset + near[i]);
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
