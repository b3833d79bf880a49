// Returns each node's sum of 1 / hops from every other node, or an estimate of it. Searches from 32
// origins move as one wave, a bit for each (Then et al., "The More the Merrier", 2014).
import { countBits } from '../columns/bit-set.ts';
import { NodeQueue } from '../columns/node-queue.ts';
import type { Fanout } from '../compute/edges.ts';
import type { Front, Tally, Wave } from '../compute/graph.ts';
import type { Algorithm } from './algorithm.ts';
import { estimate } from './sampled.ts';

class Reach implements Wave {
  readonly front: Front;
  readonly from = 0;
  to = 0;
  readonly #tally: Tally;
  /** For each node, the origins that have reached it, and beside them those that just have. */
  readonly #seen: Int32Array;
  readonly #reached: NodeQueue;

  constructor(size: number, tally: Tally) {
    this.front = { node: new Uint32Array(size), value: new Float64Array(size) };
    this.#tally = tally;
    this.#seen = new Int32Array(2 * size);
    this.#reached = new NodeQueue(size);
  }

  start(origins: number[]): void {
    this.#seen.fill(0);
    origins.forEach((node, bit) => {
      if (node >= 0 && node < this.front.node.length) this.#reach(node, 1 << bit);
    });
    this.settle(0);
  }

  follow({ offsets, targets }: Fanout, { node, value }: Front, from: number, to: number): void {
    const seen = this.#seen;
    for (let row = from; row < to; row++) {
      const origins = value[row] | 0;
      for (let edge = offsets[node[row]], end = offsets[node[row] + 1]; edge < end; edge++) {
        const fresh = origins & ~seen[2 * targets[edge]];
        if (fresh !== 0) this.#reach(targets[edge], fresh);
      }
    }
  }

  settle(depth: number): void {
    const reached = this.#reached;
    reached.sortFrom(0);
    for (let row = 0; row < reached.length; row++) {
      const node = (this.front.node[row] = reached.nodes[row]);
      const origins = (this.front.value[row] = this.#seen[2 * node + 1]);
      this.#seen[2 * node + 1] = 0;
      if (depth > 0) this.#tally.add(node, 1 / depth, countBits(origins));
    }
    this.to = reached.length;
    reached.length = 0;
  }

  #reach(node: number, origins: number): void {
    if (this.#seen[2 * node + 1] === 0) this.#reached.push(node);
    this.#seen[2 * node] |= origins;
    this.#seen[2 * node + 1] |= origins;
  }
}

export const harmonic: Algorithm<'harmonic'> = (graph, settings) =>
  estimate(graph, 'harmonic', settings, {
    width: 32,
    nodeBytes: 25,
    mostAdded: 1,
    wave: (size, tally) => new Reach(size, tally),
  });
