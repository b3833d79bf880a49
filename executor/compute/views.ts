// The loaded edges, seen from their other end or from both. Each view is built once for a job.
import { concat } from '../columns/frame.ts';
import { sequence } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { EdgeStream } from './edge-stream.ts';
import { heldBytes, type Links } from './links.ts';
import type { Nodes } from './partition.ts';
import { chunksOf } from './shuffle/chunks.ts';
import type { EdgeShape, Merge } from './shuffle/shipment.ts';
import { shuffleEdges } from './shuffle/shuffle.ts';

/** Which of a node's edges: those into it, those out of it, or both as one. */
export type Direction = 'in' | 'out' | 'both';

const CHUNK_EDGES = 2 ** 22;

export class Views {
  readonly #exchange: Exchange;
  readonly #nodes: Nodes;
  readonly #spareBytes: number;
  readonly #built = new Map<string, EdgeStream>();
  readonly #arcs: number;
  /** What is left for further views. */
  #edgeBytes: number;
  readonly inEdges: EdgeStream;

  /** `exchange` is the job's own, so that a view outlives the stage or round that asked for it. */
  constructor(
    exchange: Exchange,
    nodes: Nodes,
    inLinks: Links,
    { spareBytes, edgeBytes }: { spareBytes: number; edgeBytes: number },
  ) {
    this.#exchange = exchange;
    this.#nodes = nodes;
    this.#spareBytes = spareBytes;
    this.#arcs = inLinks.arcs;
    this.#edgeBytes = edgeBytes - heldBytes(inLinks);
    this.inEdges = EdgeStream.of(inLinks, exchange);
  }

  async get(direction: Direction, merge: Merge): Promise<EdgeStream> {
    const { directed, weighted } = this.#nodes.summary;
    if (direction === 'in' || !directed) return this.inEdges;
    const bothWays = direction === 'both';
    const name = ['view', direction, ...(bothWays && weighted ? [merge] : [])].join('-');
    let view = this.#built.get(name);
    if (view === undefined) {
      const shape: EdgeShape = { bothWays, merge, weights: weighted ? 'named' : 'none' };
      const links = await this.#exchange.stage(name, (inner) => this.#build(inner, shape));
      this.#edgeBytes -= heldBytes(links);
      this.#built.set(name, (view = EdgeStream.of(links, this.#exchange)));
    }
    return view;
  }

  async #build(exchange: Exchange, shape: EdgeShape): Promise<Links> {
    const { starts, summary } = this.#nodes;
    const { neighbours, size } = this.inEdges;
    const numbers = concat([neighbours, sequence(size, starts[exchange.partition])]);
    return shuffleEdges(exchange, {
      starts,
      shape,
      spareBytes: this.#spareBytes,
      edgeBytes: this.#edgeBytes,
      edges: summary.edges,
      batches: [
        { numbers, chunks: chunksOf(this.inEdges, Math.min(CHUNK_EDGES, this.#arcs), 'near') },
      ],
    });
  }
}
