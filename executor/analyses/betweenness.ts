// Returns, for each node, the share of the shortest paths between each two others that pass through
// it, summed, or an estimate of that. A search counts paths on its way out, and hands their shares
// back on its way in (Brandes, "A Faster Algorithm for Betweenness Centrality", 2001).
import { NodeQueue } from '../columns/node-queue.ts';
import type { Fanout } from '../compute/edges.ts';
import type { Front, Tally, Wave } from '../compute/graph.ts';
import type { Algorithm } from './algorithm.ts';
import { estimate } from './sampled.ts';

/**
 * A grid of 600 by 600 has more shortest paths than a float can count. So a number has a *scale*:
 * how often to multiply it by this on the way out, and to divide it on the way in.
 */
const UNIT = 2 ** 256;
const SHRUNK = [1, 1 / UNIT, 1 / UNIT ** 2, 1 / UNIT ** 3];
const shrink = (value: number, scales: number): number =>
  scales < SHRUNK.length ? value * SHRUNK[scales] : 0;

class Paths implements Wave {
  /** Every node reached, with its paths; on the way in, with what it owes for each of them. */
  readonly front: Required<Front>;
  from = 0;
  to = 0;
  readonly #tally: Tally;
  readonly #reached: NodeQueue;
  /** Where each depth's rows begin. */
  readonly #starts: number[] = [];
  /** All that has come to each node. Only the next depth's are read, so no edge tests a depth. */
  readonly #sums: Float64Array;
  readonly #scales: Uint32Array;
  #isScaled = false;
  #isBack = false;

  constructor(size: number, tally: Tally) {
    this.#tally = tally;
    this.#reached = new NodeQueue(size);
    this.front = {
      node: this.#reached.nodes,
      value: new Float64Array(size),
      scale: new Uint32Array(size),
    };
    this.#sums = new Float64Array(size);
    this.#scales = new Uint32Array(size);
  }

  start([origin]: number[]): void {
    this.#sums.fill(0);
    if (this.#isScaled) this.#scales.fill(0);
    this.#isScaled = this.#isBack = false;
    this.to = this.#reached.length = 0;
    if (origin >= 0 && origin < this.#sums.length) this.#addScaled(origin, 1, 0);
    this.settle(0);
  }

  follow({ offsets, targets }: Fanout, front: Front, from: number, to: number): void {
    const { node, value, scale } = front as Required<Front>;
    const sums = this.#sums;
    for (let row = from; row < to; row++) {
      const amount = value[row];
      const end = offsets[node[row] + 1];
      let edge = offsets[node[row]];
      if ((this.#isScaled ||= scale[row] > 0)) {
        for (; edge < end; edge++) this.#addScaled(targets[edge], amount, scale[row]);
      } else if (this.#isBack) {
        for (; edge < end; edge++) sums[targets[edge]] += amount;
      } else {
        for (; edge < end; edge++) {
          if (sums[targets[edge]] === 0) this.#reached.push(targets[edge]);
          sums[targets[edge]] += amount;
        }
      }
    }
  }

  settle(depth: number): void {
    const { node, value, scale } = this.front;
    this.from = this.#starts[depth] = this.to;
    this.to = this.#starts[depth + 1] = this.#reached.length;
    this.#reached.sortFrom(this.from);
    for (let row = this.from; row < this.to; row++) {
      const paths = this.#sums[node[row]];
      value[row] = paths < UNIT ? paths : paths / UNIT;
      scale[row] = (this.#isScaled ? this.#scales[node[row]] : 0) + (paths < UNIT ? 0 : 1);
    }
  }

  retreat(depth: number): void {
    const { node, value, scale } = this.front;
    this.#isBack = true;
    this.from = this.#starts[depth];
    this.to = this.#starts[depth + 1];
    for (let row = this.from; row < this.to; row++) {
      let share = value[row] * this.#sums[node[row]];
      if (this.#isScaled && share > 0) share = shrink(share, this.#scales[node[row]] - scale[row]);
      if (share > 0) this.#tally.add(node[row], share, 1);
      value[row] = (1 + share) / value[row];
    }
    for (let row = this.#starts[depth - 1]; row < this.from; row++) {
      this.#sums[node[row]] = 0;
      if (this.#isScaled) this.#scales[node[row]] = 0;
    }
  }

  #addScaled(node: number, amount: number, scale: number): void {
    const sum = this.#sums[node];
    if (sum === 0 && !this.#isBack) this.#reached.push(node);
    const larger = (scale - this.#scales[node]) * (this.#isBack ? -1 : 1);
    if (sum === 0 || larger > 0) {
      this.#sums[node] = sum === 0 ? amount : shrink(sum, larger) + amount;
      this.#scales[node] = scale;
    } else this.#sums[node] = sum + shrink(amount, -larger);
  }
}

export const betweenness: Algorithm<'betweenness'> = async (graph, settings) => {
  const { nodes, directed } = graph.summary;
  const { values, figures } = await estimate(graph, 'betweenness', settings, {
    width: 1,
    nodeBytes: 33,
    mostAdded: nodes,
    wave: (size, tally) => new Paths(size, tally),
  });
  // Without direction, each pair has been counted from both ends.
  return { values: directed ? values : { score: values.score.map((score) => score / 2) }, figures };
};
