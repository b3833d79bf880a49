// Tarjan's algorithm ("Depth-First Search and Linear Graph Algorithms", 1972), with stacks of its
// own, since a path may be millions of nodes deep.
import type { Fanout } from '../../compute/edges.ts';

const [UNSEEN, FINISHED] = [0, 0x7fffffff];
const MOVES_PER_YIELD = 2 ** 16;

class Tarjan {
  readonly labels: Uint32Array;
  readonly #edges: Fanout;
  readonly #names: Uint32Array;
  /** The lowest position in `#waiting`, from 1, that each node is known to reach. */
  readonly #low: Int32Array;
  /** The nodes that have been seen and have no component yet. */
  readonly #waiting: Uint32Array;
  /** The search's path: each node's position in `#waiting`, and its next edge. */
  readonly #path: Uint32Array;
  readonly #nextEdge: Uint32Array;
  #waitingCount = 0;
  #depth = 0;
  #root = 0;

  constructor(edges: Fanout, names: Uint32Array) {
    this.#edges = edges;
    this.#names = names;
    this.labels = new Uint32Array(names.length);
    this.#low = new Int32Array(names.length);
    this.#waiting = new Uint32Array(names.length + 1);
    this.#path = new Uint32Array(names.length);
    this.#nextEdge = new Uint32Array(names.length);
  }

  /** Returns whether there is more to do. */
  searchOn(): boolean {
    for (let moves = 0; moves < MOVES_PER_YIELD; moves++) {
      if (this.#depth > 0) this.#move();
      else if (this.#root === this.labels.length) return false;
      else if (this.#low[this.#root++] === UNSEEN) this.#enter(this.#root - 1);
    }
    return true;
  }

  #enter(node: number): void {
    this.#waiting[++this.#waitingCount] = node;
    this.#low[node] = this.#path[this.#depth] = this.#waitingCount;
    this.#nextEdge[this.#depth++] = this.#edges.offsets[node];
  }

  /** One move down or up. A parent takes the same edge again, and so learns what its child reaches. */
  #move(): void {
    const { offsets, targets } = this.#edges;
    const low = this.#low;
    const position = this.#path[this.#depth - 1];
    const node = this.#waiting[position];
    let least = low[node];
    for (let edge = this.#nextEdge[this.#depth - 1], end = offsets[node + 1]; edge < end; edge++) {
      const reached = low[targets[edge]];
      if (reached >= least) continue;
      if (reached === UNSEEN) {
        low[node] = least;
        this.#nextEdge[this.#depth - 1] = edge;
        return this.#enter(targets[edge]);
      }
      least = reached;
    }
    low[node] = least;
    this.#depth--;
    if (least === position) this.#finish(position);
  }

  #finish(from: number): void {
    const waiting = this.#waiting;
    let smallest = waiting[from];
    for (let i = from; i <= this.#waitingCount; i++) smallest = Math.min(smallest, waiting[i]);
    for (let i = from; i <= this.#waitingCount; i++) {
      this.labels[waiting[i]] = this.#names[smallest];
      this.#low[waiting[i]] = FINISHED;
    }
    this.#waitingCount = from - 1;
  }
}

/** For each node, the name of the first member of its strong component. */
export async function tarjan(
  owner: { yield(): Promise<void> },
  edges: Fanout,
  names: Uint32Array,
): Promise<Uint32Array> {
  const search = new Tarjan(edges, names);
  while (search.searchOn()) await owner.yield();
  return search.labels;
}
