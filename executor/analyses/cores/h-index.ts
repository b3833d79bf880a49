// Lowers each own node's bound to the h-index of its neighbours' bounds: the largest h for which h
// of them are at least h. A node's list is read again only once too few neighbours support it.
import type { Adjacency } from '../../compute/edges.ts';
import type { Changes } from '../../compute/graph.ts';

const NODES_PER_YIELD = 2 ** 14;

/** What one round leaves for the next. */
export type Bounds = {
  own: Uint32Array;
  /** The far ends' bounds, as last heard. */
  far: Uint32Array;
  /** How many of an own node's neighbours have a bound as high as its own. */
  support: Uint32Array;
  /** 1 for each own bound that the other partitions have not heard. */
  fallen: Uint8Array;
};

export class HIndex {
  /** The least bound that an own node has fallen to. */
  least = Infinity;
  readonly #edges: Adjacency;
  readonly #bounds: Bounds;
  /** A ring of the nodes whose support is below their bound. */
  readonly #queue: Uint32Array;
  #counts = new Uint32Array(256);
  #head = 0;
  #tail = 0;

  constructor(edges: Adjacency, bounds: Bounds) {
    this.#edges = edges;
    this.#bounds = bounds;
    const { own, support } = bounds;
    this.#queue = new Uint32Array(own.length);
    for (let node = 0; node < own.length; node++) {
      if (support[node] < own[node]) this.#queue[this.#tail++] = node;
    }
  }

  /** Takes in the far ends' bounds, and goes on until no own bound falls. */
  async close(
    owner: { yield(): Promise<void> },
    { far, value }: Changes<Uint32Array>,
  ): Promise<void> {
    this.#bounds.fallen.fill(0);
    for (let i = 0; i < far.length; i++) {
      this.#lower(far[i], value[i]);
      if (i % NODES_PER_YIELD === 0) await owner.yield();
    }
    while (this.#head < this.#tail) {
      this.#recount(this.#queue[this.#head++ % this.#queue.length]);
      if (this.#head % NODES_PER_YIELD === 0) await owner.yield();
    }
  }

  #lower(far: number, bound: number): void {
    const { offsets, targets } = this.#edges.byFar;
    const { own, support } = this.#bounds;
    const before = this.#bounds.far[far];
    this.#bounds.far[far] = bound;
    for (let edge = offsets[far], end = offsets[far + 1]; edge < end; edge++) {
      const node = targets[edge];
      // A self loop never passes, as the node's own bound has just become `bound`.
      if (own[node] <= bound || own[node] > before || support[node] < own[node]) continue;
      if (--support[node] < own[node]) this.#queue[this.#tail++ % this.#queue.length] = node;
    }
  }

  #recount(node: number): void {
    const { offsets, targets } = this.#edges.byNear;
    const { own, far, support } = this.#bounds;
    const [itself, before] = [this.#edges.farOf[node], own[node]];
    if (this.#counts.length <= before) this.#counts = new Uint32Array(2 * before);
    const counts = this.#counts.fill(0, 0, before + 1);
    for (let edge = offsets[node], end = offsets[node + 1]; edge < end; edge++) {
      if (targets[edge] !== itself) counts[Math.min(before, far[targets[edge]])]++;
    }
    let bound = before;
    let supporters = counts[bound];
    while (supporters < bound) supporters += counts[--bound];
    own[node] = bound;
    support[node] = supporters;
    if (bound === before) return;
    this.#bounds.fallen[node] = 1;
    this.least = Math.min(this.least, bound);
    if (itself < far.length) this.#lower(itself, bound);
  }
}
