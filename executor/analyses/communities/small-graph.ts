// Leiden as published, on a graph that one executor holds. A small graph costs little, so it gets
// several tries, and the parts on which they all agree are clustered again (Ovelgönne and
// Geyer-Schulz, "An ensemble learning strategy for graph clustering", 2013).
import { mergeLists, type NeighbourLists } from '../../columns/neighbour-lists.ts';
import { take } from '../../columns/frame.ts';
import { risingOrder } from '../../columns/orders.ts';
import { sequence, sum } from '../../columns/rows.ts';
import {
  coarsen,
  compact,
  Mover,
  Refiner,
  rehash,
  STAY,
  volumesOf,
  type LevelNodes,
} from './level.ts';

export interface Level extends LevelNodes {
  lists: NeighbourLists;
}

/** The tries together take about this many arcs and nodes, within these counts. */
const [EFFORT, FEWEST_TRIES, MOST_TRIES] = [2 ** 22, 2, 8];
/** An iteration that adds less modularity than this is the last. */
const SETTLED = 1e-4;
/** For each node. On a path of rising weights, every move would unsettle all the nodes before it. */
const MOST_VISITS = 32;

/** Visits every node, and again those next to a node that moved, until none moves. */
function moveNodes(level: Level, order: Uint32Array, penalty: number): void {
  const { lists, communities } = level;
  const { offsets, far } = lists;
  const mover = new Mover(level, penalty);
  const queue = order.slice();
  const queued = new Uint8Array(queue.length).fill(1);
  let visits = MOST_VISITS * queue.length;
  for (let head = 0, waiting = queue.length; waiting > 0 && visits > 0; visits--) {
    const node = queue[head];
    head = (head + 1) % queue.length;
    waiting--;
    queued[node] = 0;
    const label = mover.choose(lists, node, node);
    if (label === STAY || !mover.apply(node, label, mover.surplus)) continue;
    for (let i = offsets[node]; i < offsets[node + 1]; i++) {
      if (queued[far[i]] === 1 || communities[far[i]] === label) continue;
      queued[far[i]] = 1;
      queue[(head + waiting++) % queue.length] = far[i];
    }
  }
}

function refine(level: Level, order: Uint32Array, penalty: number): Uint32Array {
  const refiner = new Refiner(level, penalty);
  for (let i = 0; i < order.length; i++) {
    const label = refiner.choose(level.lists, order[i], order[i]);
    if (label !== STAY) refiner.apply(order[i], label, refiner.surplus);
  }
  return refiner.parts;
}

function contracted({ lists }: Level, { groupOf, nodes }: ReturnType<typeof coarsen>): Level {
  const pieces = [{ lists, groups: groupOf }];
  return { ...nodes, lists: mergeLists(pieces, [0, nodes.degrees.length], groupOf) };
}

function cutWeight({ offsets, far, weights }: NeighbourLists, labels: Uint32Array): number {
  let cut = 0;
  for (let node = 0; node < labels.length; node++) {
    for (let i = offsets[node]; i < offsets[node + 1]; i++) {
      if (labels[far[i]] !== labels[node]) cut += weights === undefined ? 1 : weights[i];
    }
  }
  return cut;
}

/** From the communities' volumes, and the weight between them, counted at both ends. */
export function modularityOf(volumes: Float64Array, cut: number, penalty: number): number {
  const total = sum(volumes);
  if (total === 0) return 0;
  let squares = 0;
  for (let i = 0; i < volumes.length; i++) squares += volumes[i] * (volumes[i] / total);
  return (total - cut) / total - penalty * squares;
}

/** The groups of nodes that are together in both. */
function overlap(a: Uint32Array, b: Uint32Array): Uint32Array {
  const byB = risingOrder(b);
  const order = take(byB, risingOrder(take(a, byB)));
  const labels = new Uint32Array(a.length);
  for (let i = 0, first = order[0]; i < order.length; i++) {
    if (a[order[i]] !== a[first] || b[order[i]] !== b[first]) first = order[i];
    labels[order[i]] = first;
  }
  return labels;
}

type Found = { communities: Uint32Array; modularity: number };

export class SmallLeiden {
  readonly #penalty: number;
  readonly #yield: () => Promise<void>;
  #shuffles = 0;

  constructor(penalty: number, yieldNow: () => Promise<void>) {
    this.#penalty = penalty;
    this.#yield = yieldNow;
  }

  /** Iterates from the level's communities while that pays. */
  async improve(level: Level, most = Infinity): Promise<Found> {
    let found = { communities: level.communities, modularity: -Infinity };
    for (let iteration = 0, gain = Infinity; iteration < most && gain > SETTLED; iteration++) {
      const communities = await this.#iterate({ ...level, communities: found.communities.slice() });
      const cut = cutWeight(level.lists, communities);
      const modularity = modularityOf(volumesOf(communities, level.degrees), cut, this.#penalty);
      gain = modularity - found.modularity;
      found = { communities, modularity };
    }
    return found;
  }

  /** The best that several tries lead to. */
  async search(level: Level): Promise<Found> {
    const size = level.degrees.length;
    const affordable = Math.floor(EFFORT / (size + level.lists.far.length));
    let best = await this.improve(level, 2);
    let agreed = best.communities;
    for (let i = 1; i < Math.max(FEWEST_TRIES, Math.min(MOST_TRIES, affordable)); i++) {
      const found = await this.improve(level, 2);
      agreed = overlap(agreed, found.communities);
      if (found.modularity > best.modularity) best = found;
    }
    const cores = coarsen({ ...level, communities: sequence(size) }, agreed);
    if (cores.nodes.degrees.length < size * 0.9) {
      const { communities, modularity } = await this.search(contracted(level, cores));
      if (modularity > best.modularity)
        best = { communities: take(communities, cores.groupOf), modularity };
    }
    return this.improve({ ...level, communities: best.communities });
  }

  async #iterate(level: Level): Promise<Uint32Array> {
    const salt = this.#shuffles++;
    const order = risingOrder(level.hashes.map((hash) => rehash(hash, salt)));
    moveNodes(level, order, this.#penalty);
    await this.#yield();
    const next = coarsen(level, refine(level, order, this.#penalty));
    if (next.nodes.degrees.length === order.length) return compact(level.communities).groupOf;
    return take(await this.#iterate(contracted(level, next)), next.groupOf);
  }
}
