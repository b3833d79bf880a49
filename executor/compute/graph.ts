// The graph as algorithms see it. Every executor runs the same algorithm on its own nodes, and the
// operators here bring it what it needs of the others'. Call them one at a time, in the same order
// everywhere, and decide from shared values alone: crashes and takeovers are then no concern.
//
// A *node* is a number in id order. A column has a value for each own node, by its *local* index.
import type { Summary } from '../../api/summary.ts';
import {
  concatRows,
  take,
  takeRows,
  type Column,
  type Frame,
  type Numbers,
} from '../columns/frame.ts';
import { hashTexts } from '../columns/hashes.ts';
import { topRows } from '../columns/orders.ts';
import { cutBefore, groupRows, rangeOf, sequence, shifted, sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { lookUp, sortFalling } from '../exchange/spread-rows.ts';
import { advance, type Spread } from './advance.ts';
import type { Likeness, Matches } from './alike/matcher.ts';
import { mostAlike } from './alike/most-alike.ts';
import { contract, type Contracted } from './contract.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { Adjacency, Edges, WholeLists } from './edges.ts';
import { splitSum, totalOf } from './exact-sum.ts';
import { fanIn, fanOut, ownFarEnds } from './fanout.ts';
import { findNodes } from './find-nodes.ts';
import { forestsFit, mergeForests } from './forests.ts';
import { Gatherer } from './gather.ts';
import { changesFor, pull, sendChanges, type Changes } from './ghosts.ts';
import { handOver, type Remainder } from './hand-over.ts';
import { eachPage } from './id-pages.ts';
import { intersect, type Overlap } from './intersect.ts';
import type { Site } from './list-waves.ts';
import { mode } from './mode.ts';
import { withNodeNamed } from './node-error.ts';
import { outWeights } from './out-weights.ts';
import { kindFilters, type KindFilter, type Nodes } from './partition.ts';
import { roundTrips } from './round-trips.ts';
import { Scatterer } from './scatter.ts';
import { search } from './searches/search.ts';
import type { Searches } from './searches/wave.ts';
import type { Merge } from './shuffle/shipment.ts';
import { Steps, type Round } from './steps.ts';
import { countTriangles, type TriangleCounts } from './triangles.ts';
import type { Direction, Views } from './views.ts';
import { wholeLists } from './whole-lists.ts';

export type { Changes, Likeness };
export type { Front, Searches, Tally, Wave } from './searches/wave.ts';
export { NodeError } from './node-error.ts';
export { splitSum, totalOf, type SplitSum } from './exact-sum.ts';
export { isTry } from './depth.ts';
export { Done } from './steps.ts';

/** In a column of node numbers, where there is none. */
export const NO_NODE = 0xffffffff;

export interface GraphParts {
  exchange: Exchange;
  nodes: Nodes;
  views: Views;
  /** The same in every partition. */
  sizes: { spareBytes: number; checkpointWork: number; smallArcs: number };
  freeBytes: Site['freeBytes'];
  analysis: Site['analysis'];
  onRound(round: number, rounds?: number): void;
}

export type Top = { node: Uint32Array; value: Float64Array | Uint32Array };

export interface Ranking {
  /** Each own node's position from 0, by falling value and then id. */
  places: Uint32Array;
  at(places: Uint32Array): Promise<{ node: Uint32Array; value: Float64Array }>;
}

/** What a step costs in edges passed over, for its wait alone, and for each node. */
const [STEP_WORK, NODE_WORK] = [2 ** 23, 8];
/** Saving the state of more nodes than this costs so much that it is done less often. */
const CHEAPLY_SAVED_NODES = 2 ** 20;

export class Graph {
  readonly summary: Summary['graph'];
  /** The own nodes are the `size` from `first` on. */
  readonly first: number;
  readonly size: number;
  readonly inDegree: Uint32Array;
  readonly outDegree: Uint32Array;
  readonly kinds: KindFilter[];
  /** What an algorithm may hold beside its columns. It is the same in every partition. */
  readonly spareBytes: number;
  /** What this executor has room for beside the graph. It may differ, so it serves only to refuse. */
  readonly freeBytes: number;
  /** Tells the user how far the algorithm is. */
  readonly onRound: GraphParts['onRound'];
  /** Only to read ids by. Steps go through `#steps`. */
  readonly #exchange: Exchange;
  readonly #nodes: Nodes;
  readonly #views: Views;
  readonly #steps: Steps;
  readonly #smallArcs: number;
  readonly #site: Site;
  readonly #gatherers = new Map<Edges, Gatherer>();
  #scatterer?: Scatterer;

  constructor({ exchange, nodes, views, sizes, freeBytes, onRound, analysis }: GraphParts) {
    this.summary = nodes.summary;
    this.first = nodes.starts[exchange.partition];
    this.size = nodes.inDegree.length;
    this.inDegree = nodes.inDegree;
    this.outDegree = nodes.outDegree;
    this.kinds = kindFilters(nodes);
    this.spareBytes = sizes.spareBytes;
    this.freeBytes = freeBytes;
    this.onRound = onRound;
    this.#exchange = exchange;
    this.#nodes = nodes;
    this.#views = views;
    this.#smallArcs = sizes.smallArcs;
    const pass = (nodes.summary.edges + NODE_WORK * nodes.summary.nodes) / exchange.partitions;
    const step = Math.max(STEP_WORK, pass);
    const rarity = Math.max(1, nodes.summary.nodes / exchange.partitions / CHEAPLY_SAVED_NODES);
    this.#steps = new Steps(exchange, { step, checkpoint: sizes.checkpointWork * rarity });
    const { spareBytes } = sizes;
    this.#site = {
      steps: this.#steps,
      starts: nodes.starts,
      spareBytes,
      freeBytes,
      onRound,
      analysis,
    };
  }

  /** Each own node's edges. In `both`, opposite edges are one, and their weights are merged. */
  edges(direction: Direction, merge: Merge = 'sum'): Promise<Edges> {
    return this.#views.get(direction, merge);
  }

  /** Runs rounds from 0 until one is `Done`. All that a round leaves for the next is the state. */
  loop<State, Result>(first: State, round: Round<State, Result>): Promise<Result> {
    return this.#steps.loop(first, round);
  }

  /** Work that a crash should not repeat. Like a state, its result holds only JSON and columns. */
  once<Result>(work: () => Promise<Result>, name?: string): Promise<Result> {
    return withNodeNamed(this.#exchange, this.#nodes.names.id, this.#steps.stage(work, name));
  }

  /** The value of each far end. */
  pull<Values extends Column>(edges: Edges, values: Values): Promise<Values> {
    return pull(this.#steps, (edges as EdgeStream).ghosts, values);
  }

  /** The far ends in other partitions that have a 1 in `changed`, with their values. */
  pullChanged<Values extends Numbers>(
    edges: Edges,
    values: Values,
    changed: Uint8Array,
  ): Promise<Changes<Values>> {
    const { ghosts } = edges as EdgeStream;
    return sendChanges(
      this.#steps,
      ghosts,
      changesFor(this.#steps.partition, ghosts, values, changed),
    );
  }

  /** For each own node, its neighbours' values times their edges' weights, added in id order. */
  gather(
    edges: Edges,
    values: Float64Array,
    into: Float64Array = new Float64Array(this.size),
  ): Promise<Float64Array> {
    const gatherer =
      this.#gatherers.get(edges) ?? new Gatherer(this.#steps, edges as EdgeStream, this.spareBytes);
    this.#gatherers.set(edges, gatherer);
    return gatherer.sum(values, into);
  }

  /** `gather` over the out-edges, without their view. No sum may be above `bound`, nor a term below 0. */
  scatter(values: Float64Array, bound: number, into: Float64Array): Promise<Float64Array> {
    const { inEdges } = this.#views;
    if (!this.summary.directed) return this.gather(inEdges, values, into);
    this.#scatterer ??= new Scatterer(this.#steps, inEdges, this.summary.nodes);
    return this.#scatterer.sum(values, bound, into);
  }

  /** For each own node, the commonest of its neighbours' labels, then the smallest; or its own. */
  mode(edges: Edges, labels: Uint32Array): Promise<Uint32Array> {
    return mode(this.#steps, edges as EdgeStream, labels);
  }

  /** Lowers each value to any neighbour's plus the edge's length, until none falls. Takes `start`. */
  advance(edges: Edges, start: Float64Array, spread: Spread): Promise<Float64Array> {
    return advance(this.#site, edges as EdgeStream, start, spread);
  }

  /** For each own node, the total that breadth-first searches from some origins add to it. */
  search(searches: Searches): Promise<Float64Array> {
    return search({ ...this.#site, nodes: this.#nodes, views: this.#views }, searches);
  }

  /** 1 for each own node in the strong component of a node; or nothing, if the graph is deep. */
  roundTrips(pivot: Uint32Array): Promise<Uint8Array | undefined> {
    return roundTrips(this.#steps, this.#views.inEdges, this.own(pivot));
  }

  /** Solves the open nodes in one partition, if they and the edges among them fit. Says if so. */
  handOver<Values extends Numbers>(edges: Edges, remainder: Remainder<Values>): Promise<boolean> {
    return handOver(this.#site, edges as EdgeStream, remainder);
  }

  /** Holds the edges in memory, at 8 bytes each. Takes no step. */
  async adjacency(edges: Edges): Promise<Adjacency> {
    return {
      byNear: await fanIn(this.size, () => edges.blocks()),
      byFar: await fanOut(edges.neighbours.length, false, () => edges.blocks()),
      farOf: ownFarEnds(edges as EdgeStream, this.#steps.partition),
    };
  }

  /** Lets heartbeats through. Work that passes over no `Edges` for seconds must call it. */
  yield(): Promise<void> {
    return this.#steps.yield();
  }

  /** Edges that run both ways, weighed by the neighbours that their ends share. */
  intersect(edges: Edges, overlap: Overlap): Promise<Edges> {
    return intersect(this.#site, edges as EdgeStream, overlap);
  }

  /** The triangles at each own node, with direction and self loops ignored. */
  async triangles(): Promise<TriangleCounts> {
    const edges = (await this.edges('either')) as EdgeStream;
    const degrees = new Float64Array(this.inDegree);
    if (this.summary.directed) this.outDegree.forEach((more, local) => (degrees[local] += more));
    return countTriangles(this.#site, edges, (await this.rank(degrees)).places, sum(degrees));
  }

  /** For each own node, the nodes whose out-neighbours are most like its own. */
  mostAlike(likeness: Likeness): Promise<Matches> {
    return mostAlike(this.#site, this.#views.inEdges, likeness);
  }

  /** Each own node's smallest connected node, unless the executors are too many to find it so. */
  async mergeForests(edges: Edges): Promise<Uint32Array | undefined> {
    return forestsFit(this.#site, this.#smallArcs) ? mergeForests(this.#site, edges) : undefined;
  }

  /** A far smaller graph with the same components. */
  contract(edges: Edges): Promise<Contracted> {
    return contract(this.#steps, edges as EdgeStream, this.first);
  }

  /** Edges that run both ways, as lists to pass over often and to contract. Weights become whole. */
  wholeLists(edges: Edges): Promise<WholeLists> {
    return wholeLists({ ...this.#site, smallArcs: this.#smallArcs }, edges as EdgeStream);
  }

  outWeights(): Promise<Float64Array> {
    return outWeights(this.#steps, this.#nodes, this.#views.inEdges);
  }

  /** Combines one small value from each partition. It rides with the next step, if one comes first. */
  reduce<Value, Result>(value: Value, combine: (values: Value[]) => Result): PromiseLike<Result> {
    return this.#steps.ride(value, combine);
  }

  /** The same for any partitioning, if the terms' sizes total at most `bound`. Rides likewise. */
  sum(terms: Float64Array, bound: number): PromiseLike<number> {
    return this.reduce(splitSum(terms, bound), totalOf);
  }

  /** The nodes of highest value, ties by id. Rides likewise. */
  top(values: Top['value'], count: number, kind?: KindFilter): PromiseLike<Top> {
    const locals = topRows(values, count, kind);
    return this.reduce(
      { node: shifted(locals, this.first), value: take(values, locals) },
      (all) => {
        const candidates = concatRows(all);
        return takeRows(candidates, topRows(candidates.value, count));
      },
    );
  }

  /** Sends each row to the owner of its `node`. They arrive in the order of their senders. */
  async send<Rows extends Frame & { node: Uint32Array }>(rows: Rows): Promise<Rows> {
    const [{ node }, { starts }] = [rows, this.#nodes];
    const groups = groupRows(node.length, starts.length - 1, (row) => rangeOf(starts, node[row]));
    return concatRows(await this.#steps.send(groups.map((group) => takeRows(rows, group))));
  }

  /** The values that some columns have for any nodes. */
  lookUp<Columns extends Frame>(rows: Columns, nodes: Uint32Array): Promise<Columns> {
    return lookUp(this.#steps.scope(), 'rows', { rows, starts: this.#nodes.starts }, nodes);
  }

  async rank(value: Float64Array): Promise<Ranking> {
    const sorted = await sortFalling(this.#steps.scope(), {
      value,
      node: sequence(this.size, this.first),
    });
    const { node } = sorted.rows;
    const own = await this.send({
      node,
      place: sequence(node.length, sorted.starts[this.#steps.partition]),
    });
    const places = new Uint32Array(this.size);
    own.node.forEach((number, i) => (places[number - this.first] = own.place[i]));
    return { places, at: (wanted) => lookUp(this.#steps.scope(), 'places', sorted, wanted) };
  }

  /** The nodes that a field of `analyses` names, rising. An unknown id is refused by name. */
  find(field: string, ids: (string | number)[]): Promise<Uint32Array> {
    return findNodes({ steps: this.#steps, exchange: this.#exchange }, this.#nodes, field, ids);
  }

  /** The local indexes of those among some rising nodes that are own nodes. */
  own(nodes: Uint32Array): Uint32Array {
    return shifted(cutBefore(nodes, [this.first, this.first + this.size])[1], -this.first);
  }

  /** The only randomness: a hash of the seed and each own node's id and kind. Two may be equal. */
  async hashes(seed: number): Promise<Uint32Array> {
    const { id: ids, kind } = this.#nodes.names;
    const hashes = new Uint32Array(this.size);
    for await (const { first, id } of eachPage(this.#exchange, ids)) {
      hashes.set(hashTexts(id, seed, kind?.subarray(first)), first);
    }
    return hashes;
  }
}
