// Edges as algorithms see them. An edge's *near* end is one of this partition's own nodes, and its
// *far* end is an index into `neighbours`, and into any column that `Graph.pull` returns.
import type { NeighbourLists } from '../columns/neighbour-lists.ts';

/** The edges of some consecutive own nodes. Each node's come in id order of their far ends. */
export interface EdgeBlock {
  /** The block's own nodes are those from `first` up to `end`. */
  first: number;
  end: number;
  /** Counted from `first`. */
  near: Uint16Array;
  far: Uint32Array;
  weights?: Float64Array;
  /**
   * These lead from their near ends to hubs, and come beside the block of the same nodes. Only an
   * analysis that is declared to take `turnedEdges` meets any.
   */
  turned?: boolean;
}

/** The same, node by node: own node `first + i` has `offsets[i]` up to `offsets[i + 1]`. */
export interface ListBlock extends Omit<EdgeBlock, 'near'> {
  offsets: Uint32Array;
}

export type EdgeVisitor<Result> = (
  near: number,
  far: number,
  weight: number,
  turned?: boolean,
) => Result;

/** A stream, so that edges need not be in memory. A block is valid until the next is asked for. */
export interface Edges {
  readonly weighted: boolean;
  /** The node number of each far end, rising. */
  readonly neighbours: Uint32Array;
  /** Whether any partition may have turned blocks. */
  readonly hasHubs: boolean;
  /** The fastest way through them. */
  blocks(): AsyncIterable<EdgeBlock>;
  /** For work on one node's neighbours at a time. */
  lists(): AsyncIterable<ListBlock>;
  /** For a pass that runs once. An edge without a weight has 1. */
  forEach(visit: EdgeVisitor<void>): Promise<void>;
  /** Those that pass a test, which is made anew in each pass. */
  filter(keep: EdgeVisitor<boolean>): Edges;
}

/** Edges by their source: source `i` has `offsets[i]` up to `offsets[i + 1]`. */
export interface Fanout {
  offsets: Uint32Array;
  targets: Uint32Array;
  weights?: Float64Array;
}

/** A partition's edges held from both ends, for work that hops from node to node between steps. */
export interface Adjacency {
  /** From each own node to its far ends. */
  byNear: Fanout;
  /** From each far end to its own nodes. */
  byFar: Fanout;
  /** Each own node's number as a far end, or one past the last if it is none. */
  farOf: Uint32Array;
}

/**
 * An undirected graph without loops, spread over the partitions, with each edge at both its ends.
 * Its blocks count in node numbers, far ends included, and a list is in no fixed order.
 */
export interface Lists {
  /** In all partitions. */
  readonly nodes: number;
  readonly arcs: number;
  /** It is within the fixed size that one executor may hold whole. */
  readonly small: boolean;
  blocks(): AsyncIterable<ListBlock>;
  /** The graph of the groups. `groupOf` has all nodes, and `volumes` each group's total degree. */
  contract(groupOf: Uint32Array, volumes: Float64Array): Promise<Lists>;
  /** One executor runs `work` on the whole graph, with rising lists, and all get its result. */
  solve<Result>(work: (lists: NeighbourLists) => Promise<Result>): Promise<Result>;
}

export interface WholeLists {
  lists: Lists;
  /** Each own node's total weight, in which a loop counts twice. */
  degrees: Float64Array;
  /** 1 for each own node with a loop. */
  loops: Uint8Array;
}
