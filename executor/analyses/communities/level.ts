// One level of Leiden: a graph's nodes, their communities, and the choices that improve those.
// Weights are whole, so no choice depends on the order of a list. Ties go to the smaller label.
import { take } from '../../columns/frame.ts';
import { sequence } from '../../columns/rows.ts';
import { WeightTally, type NeighbourLists } from '../../columns/weight-tally.ts';

/** A value for every node of the level, wherever its list is. */
export interface LevelNodes {
  degrees: Float64Array;
  hashes: Uint32Array;
  /** Labels are below the number of nodes. */
  communities: Uint32Array;
}

export const STAY = -1;
/** The choice of a community of one's own. */
const ALONE = 0x7fffffff;

export function volumesOf(labels: Uint32Array, degrees: Float64Array): Float64Array {
  const volumes = new Float64Array(labels.length);
  for (let node = 0; node < labels.length; node++) volumes[labels[node]] += degrees[node];
  return volumes;
}

/**
 * Until groups have formed, a node's neighbours tie on weight, and the penalty alone would send it
 * to the lightest, so that none grows. So gains may be rounded, to a share of a node's mean weight:
 * ties then go to the smaller label, on which neighbours agree.
 */
function grainOf({ offsets }: NeighbourLists, row: number, degree: number, share: number): number {
  return share && (share * degree) / (offsets[row + 1] - offsets[row] || 1);
}

const roundDown = (cost: number, grain: number): number =>
  grain > 0 ? Math.floor(cost / grain) * grain : cost;

const beats = (gain: number, label: number, bestGain: number, best: number): boolean =>
  gain > bestGain || (gain === bestGain && label < best);

/** A change is chosen from a node's list, and is made later if it still pays. */
export interface Chooser {
  /** Returns a label, or `STAY`. */
  choose(lists: NeighbourLists, row: number, node: number): number;
  /** The weight that the last choice would bring inside, less what it would cut. */
  readonly surplus: number;
  apply(node: number, label: number, surplus: number): boolean;
}

/** Moves nodes between communities. `penalty` is the resolution over the total degree. */
export class Mover implements Chooser {
  surplus = 0;
  /** See `grainOf`. */
  rounding = 0;
  readonly #communities: Uint32Array;
  readonly #degrees: Float64Array;
  readonly #volumes: Float64Array;
  readonly #penalty: number;
  readonly #tally = new WeightTally();
  #vacant = 0;

  constructor({ communities, degrees }: LevelNodes, penalty: number) {
    this.#communities = communities;
    this.#degrees = degrees;
    this.#volumes = volumesOf(communities, degrees);
    this.#penalty = penalty;
  }

  choose(lists: NeighbourLists, row: number, node: number): number {
    this.#tally.of(lists, row, this.#communities);
    const { labels, totals, count } = this.#tally;
    const volumes = this.#volumes;
    const own = this.#communities[node];
    const cost = this.#penalty * this.#degrees[node];
    let inside = 0;
    for (let i = 0; i < count; i++) if (labels[i] === own) inside = totals[i];
    const grain = grainOf(lists, row, this.#degrees[node], this.rounding);
    const staying = inside - roundDown(cost * (volumes[own] - this.#degrees[node]), grain);
    let best = staying < 0 ? ALONE : grain > 0 ? own : STAY;
    let bestGain = Math.max(0, staying);
    let bestWeight = 0;
    for (let i = 0; i < count; i++) {
      // A gain is at most the weight, which spares most looks at a volume.
      if (!beats(totals[i], labels[i], bestGain, best) || labels[i] === own) continue;
      const gain = totals[i] - roundDown(cost * volumes[labels[i]], grain);
      if (!beats(gain, labels[i], bestGain, best)) continue;
      best = labels[i];
      bestGain = gain;
      bestWeight = totals[i];
    }
    this.surplus = bestWeight - inside + grain;
    return best === own ? STAY : best;
  }

  apply(node: number, label: number, surplus: number): boolean {
    const volumes = this.#volumes;
    const degree = this.#degrees[node];
    const own = this.#communities[node];
    const joined = label === ALONE ? 0 : volumes[label];
    // Whoever was there has left, perhaps for this node's community: following would be a swap.
    if (joined === 0 && label !== ALONE) return false;
    // The whole numbers are multiplied first, so that rounding cannot make a circle of moves pay.
    if (surplus <= this.#penalty * (degree * (joined - volumes[own] + degree))) return false;
    volumes[own] -= degree;
    volumes[(this.#communities[node] = label === ALONE ? this.#vacancy() : label)] += degree;
    return true;
  }

  #vacancy(): number {
    while (this.#volumes[this.#vacant] > 0)
      this.#vacant = (this.#vacant + 1) % this.#volumes.length;
    return this.#vacant;
  }
}

/** Cuts communities into connected parts: a node that is still alone joins a neighbour's part. */
export class Refiner implements Chooser {
  surplus = 0;
  /** See `grainOf`. */
  rounding = 0;
  /** A part is labelled by the node that it grew from. */
  readonly parts: Uint32Array;
  readonly #nodes: LevelNodes;
  readonly #volumes: Float64Array;
  readonly #penalty: number;
  readonly #tally = new WeightTally();

  constructor(nodes: LevelNodes, penalty: number) {
    this.parts = sequence(nodes.degrees.length);
    this.#nodes = nodes;
    this.#volumes = nodes.degrees.slice();
    this.#penalty = penalty;
  }

  choose(lists: NeighbourLists, row: number, node: number): number {
    const { communities, degrees } = this.#nodes;
    const volumes = this.#volumes;
    if (volumes[node] !== degrees[node]) return STAY;
    this.#tally.of(lists, row, this.parts);
    const { labels, totals, count } = this.#tally;
    const cost = this.#penalty * degrees[node];
    const grain = grainOf(lists, row, degrees[node], this.rounding);
    let best = STAY;
    let bestGain = 0;
    for (let i = 0; i < count; i++) {
      if (!beats(totals[i], labels[i], bestGain, best)) continue;
      if (communities[labels[i]] !== communities[node]) continue;
      const loss = cost * volumes[labels[i]];
      const gain = totals[i] - roundDown(loss, grain);
      if (loss >= totals[i] || !beats(gain, labels[i], bestGain, best)) continue;
      best = labels[i];
      bestGain = gain;
      this.surplus = totals[i];
    }
    return best;
  }

  apply(node: number, label: number, surplus: number): boolean {
    const volumes = this.#volumes;
    const degree = this.#nodes.degrees[node];
    // A neighbour that was alone may have joined a part since.
    const part = this.parts[label];
    if (volumes[node] !== degree || surplus <= this.#penalty * degree * volumes[part]) return false;
    this.parts[node] = part;
    volumes[part] += degree;
    volumes[node] = 0;
    return true;
  }
}

/** Renumbers labels from 0 in the order of their first members, which it returns too. */
export function compact(
  labels: Uint32Array,
  bound = labels.length,
): { groupOf: Uint32Array; firsts: Uint32Array } {
  const numbers = new Uint32Array(bound);
  const [groupOf, firsts] = [new Uint32Array(labels.length), new Uint32Array(labels.length)];
  let count = 0;
  for (let node = 0; node < labels.length; node++) {
    if (numbers[labels[node]] === 0) {
      firsts[count] = node;
      numbers[labels[node]] = ++count;
    }
    groupOf[node] = numbers[labels[node]] - 1;
  }
  return { groupOf, firsts: firsts.subarray(0, count) };
}

/** The next level, whose nodes are the parts. Each starts in the community of its members. */
export function coarsen(
  { degrees, hashes, communities }: LevelNodes,
  parts: Uint32Array,
): { groupOf: Uint32Array; nodes: LevelNodes } {
  const { groupOf, firsts } = compact(parts);
  const nodes = {
    degrees: volumesOf(groupOf, degrees).slice(0, firsts.length),
    hashes: take(hashes, firsts),
    communities: compact(take(communities, firsts), parts.length).groupOf,
  };
  return { groupOf, nodes };
}

/** Another hash from a hash, for each `salt`. */
export function rehash(hash: number, salt: number): number {
  let mixed = Math.imul(hash ^ Math.imul(salt + 1, 0x9e3779b1), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 1;
}
