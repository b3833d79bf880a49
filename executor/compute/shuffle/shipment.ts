/** Edges whose ends are numbered within their batch. */
export type EdgeChunk = {
  /** Source, target, source, target ... */
  pairs: Uint32Array;
  weights?: Float64Array;
};

export interface EdgeBatch {
  /** The node number of each number that the chunks use. Without it, they use node numbers. */
  numbers?: Uint32Array;
  chunks: AsyncIterable<EdgeChunk>;
}

/** In the order by which the kernel `mergeWeightedRepeats` knows them. */
export const MERGES = ['sum', 'min', 'max'] as const;

export type Merge = (typeof MERGES)[number];

/** How edges become arcs. */
export interface EdgeShape {
  bothWays: boolean;
  /** `named` weights come with the edges; `counted` ones are the number of repeats. */
  weights: 'none' | 'named' | 'counted';
  /** What becomes of the weights of repeats. */
  merge: Merge;
  /** Repeats stay apart. Only without weights. */
  keepRepeats?: boolean;
}

/** What a lane and the sort of one of its blocks take, unless they are crowded. */
export const SORT_BYTES = 96 * 2 ** 20;

export interface Shipment {
  starts: number[];
  shape: EdgeShape;
  spareBytes: number;
  /** If this partition's arcs take more, they stream from the store. Default: no limit. */
  edgeBytes?: number;
  /** Told what the sort will take, once the arcs are counted. It throws if that cannot fit. */
  beforeSort?(bytes: number): void;
  /** The nodes, rising, whose in-edges are turned. */
  hubs?: Uint32Array;
  /** Over all partitions. */
  edges: number;
  batches: EdgeBatch[] | AsyncIterable<EdgeBatch>;
}
