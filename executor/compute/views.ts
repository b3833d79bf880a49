// The loaded edges, seen from their other end or from both. Each view is built once for a job.
import { concat } from '../columns/frame.ts';
import { sequence } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { EdgeStream } from './edge-stream.ts';
import { heldBytes, type Links } from './links.ts';
import type { Nodes } from './partition.ts';
import { chunksOf } from './shuffle/chunks.ts';
import type { EdgeShape, Merge, Shipment } from './shuffle/shipment.ts';
import { shuffleEdges } from './shuffle/shuffle.ts';

/**
 * Which of a node's edges: those into it, those out of it, or both as one. `either` has those in and
 * those out, so in a directed graph a neighbour linked both ways comes twice. Ignore its weights.
 */
export type Direction = 'in' | 'out' | 'both' | 'either';

const [LEAST_CHUNK_EDGES, MOST_CHUNK_EDGES] = [2 ** 16, 2 ** 22];
/** What an edge of a chunk takes on its way, with a weight and a mirror image. */
const SENT_EDGE_BYTES = 76;

type Room = Required<Pick<Shipment, 'spareBytes' | 'edgeBytes' | 'beforeSort'>>;

function withoutWeights(edges: EdgeStream): EdgeStream {
  return edges.derive(false, async function* () {
    for await (const block of edges.blocks()) yield { ...block, weights: undefined };
  });
}

export class Views {
  readonly #exchange: Exchange;
  readonly #nodes: Nodes;
  readonly #room: Room;
  readonly #built = new Map<string, EdgeStream>();
  readonly #arcs: number;
  /** What the views so far take. */
  #heldBytes: number;
  readonly inEdges: EdgeStream;

  /** `exchange` is the job's own, so that a view outlives the stage or round that asked for it. */
  constructor(exchange: Exchange, nodes: Nodes, inLinks: Links, room: Room) {
    this.#exchange = exchange;
    this.#nodes = nodes;
    this.#room = room;
    this.#arcs = inLinks.arcs;
    this.#heldBytes = heldBytes(inLinks);
    this.inEdges = EdgeStream.of(inLinks, exchange);
  }

  async get(direction: Direction, merge: Merge): Promise<EdgeStream> {
    const { directed, weighted } = this.#nodes.summary;
    if (direction === 'in' || !directed) return this.inEdges;
    const bothWays = direction === 'both';
    const name = ['view', direction, ...(bothWays && weighted ? [merge] : [])].join('-');
    let view = this.#built.get(name);
    if (view === undefined) {
      const keepRepeats = direction === 'either';
      const weights = weighted && !keepRepeats ? 'named' : 'none';
      const shape: EdgeShape = { bothWays, merge, weights, keepRepeats };
      const links = await this.#exchange.stage(name, (inner) => this.#build(inner, shape));
      this.#heldBytes += heldBytes(links);
      this.#built.set(name, (view = EdgeStream.of(links, this.#exchange)));
    }
    return view;
  }

  async #build(exchange: Exchange, shape: EdgeShape): Promise<Links> {
    const { starts, summary } = this.#nodes;
    const { neighbours, size } = this.inEdges;
    const numbers = concat([neighbours, sequence(size, starts[exchange.partition])]);
    const sources = shape.keepRepeats ? (['near', 'far'] as const) : (['near'] as const);
    const edges = shape.weights === 'none' ? withoutWeights(this.inEdges) : this.inEdges;
    const { spareBytes, edgeBytes, beforeSort } = this.#room;
    const fitting = Math.max(LEAST_CHUNK_EDGES, Math.floor(spareBytes / SENT_EDGE_BYTES));
    const room = Math.min(fitting, MOST_CHUNK_EDGES, this.#arcs);
    return shuffleEdges(exchange, {
      starts,
      shape,
      spareBytes,
      edgeBytes: edgeBytes - this.#heldBytes,
      beforeSort: (bytes) => beforeSort(this.#heldBytes + bytes),
      edges: summary.edges * sources.length,
      batches: sources.map((source) => ({ numbers, chunks: chunksOf(edges, room, source) })),
    });
  }
}
