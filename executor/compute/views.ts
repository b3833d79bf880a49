// The loaded edges, seen from their other end or from both. Each view is built once for a job.
import { concat } from '../columns/frame.ts';
import { sequence } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock } from './edges.ts';
import { linkGhosts, type Links } from './ghosts.ts';
import type { Nodes } from './partition.ts';
import type { EdgeChunk, EdgeShape, Merge } from './shuffle/shipment.ts';
import { shuffleArcs } from './shuffle/shuffle.ts';

/** Which of a node's edges: those into it, those out of it, or both as one. */
export type Direction = 'in' | 'out' | 'both';

const CHUNK_EDGES = 2 ** 22;

function turnRound(
  { near, far }: EdgeBlock,
  firstOwn: number,
  from: number,
  pairs: Uint32Array,
): void {
  for (let at = 0, i = from; at < pairs.length; i++) {
    pairs[at++] = firstOwn + near[i];
    pairs[at++] = far[i];
  }
}

/** The edges turned round. Their ends are numbered through the ghosts and then the own nodes. */
async function* reversed(edges: EdgeStream, count: number): AsyncGenerator<EdgeChunk> {
  const room = Math.min(CHUNK_EDGES, count);
  const pairs = new Uint32Array(room * 2);
  const weights = edges.weighted ? new Float64Array(room) : undefined;
  let used = 0;
  for await (const block of edges.blocks()) {
    for (let from = 0; from < block.far.length;) {
      const taken = Math.min(block.far.length - from, room - used);
      const firstOwn = edges.neighbours.length + block.first;
      turnRound(block, firstOwn, from, pairs.subarray(used * 2, (used + taken) * 2));
      if (block.weights) weights?.set(block.weights.subarray(from, from + taken), used);
      from += taken;
      used = (used + taken) % room;
      if (used === 0) yield { pairs, weights };
    }
  }
  if (used > 0) yield { pairs: pairs.subarray(0, used * 2), weights: weights?.subarray(0, used) };
}

export class Views {
  readonly #exchange: Exchange;
  readonly #nodes: Nodes;
  readonly #spareBytes: number;
  readonly #built = new Map<string, EdgeStream>();
  readonly #arcs: number;
  readonly inEdges: EdgeStream;

  /** `exchange` is the job's own, so that a view outlives the stage or round that asked for it. */
  constructor(exchange: Exchange, nodes: Nodes, inLinks: Links, spareBytes: number) {
    this.#exchange = exchange;
    this.#nodes = nodes;
    this.#spareBytes = spareBytes;
    this.#arcs = inLinks.far.length;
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
      this.#built.set(name, (view = EdgeStream.of(links, this.#exchange)));
    }
    return view;
  }

  async #build(exchange: Exchange, shape: EdgeShape): Promise<Links> {
    const { starts, summary } = this.#nodes;
    const { neighbours, size } = this.inEdges;
    const numbers = concat([neighbours, sequence(size, starts[exchange.partition])]);
    const arcs = await shuffleArcs(exchange, {
      starts,
      shape,
      spareBytes: this.#spareBytes,
      edges: summary.edges,
      batches: [{ numbers, chunks: reversed(this.inEdges, this.#arcs) }],
    });
    return linkGhosts(exchange, arcs, starts);
  }
}
