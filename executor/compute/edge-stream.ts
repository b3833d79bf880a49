import { takeRows } from '../columns/frame.ts';
import { accumulate, rowsWhere } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { countNear } from './arcs.ts';
import type { EdgeBlock, Edges, EdgeVisitor, ListBlock } from './edges.ts';
import type { Ghosts } from './ghosts.ts';
import { blockReader, type Links, type Selection } from './links.ts';

/** Lists come in slices of about this many edges, since the work on each may be long. */
const SLICE_EDGES = 2 ** 14;

type Buffers = { far: Uint32Array; weights: Float64Array };

function placeFar({ near, far }: EdgeBlock, next: Uint32Array, into: Uint32Array): void {
  for (let i = 0; i < near.length; i++) into[next[near[i]]++] = far[i];
}

function placeWeights(
  near: Uint16Array,
  weights: Float64Array,
  next: Uint32Array,
  into: Float64Array,
): void {
  for (let i = 0; i < near.length; i++) into[next[near[i]]++] = weights[i];
}

/** A counting sort by near end, into buffers that it grows as needed. */
function listsOf(block: EdgeBlock, buffers: Buffers): ListBlock {
  const { first, end, near, weights } = block;
  if (buffers.far.length < near.length) {
    buffers.far = new Uint32Array(Math.ceil(near.length * 1.2));
    buffers.weights = new Float64Array(weights ? buffers.far.length : 0);
  }
  const offsets = new Uint32Array(end - first + 1);
  countNear(near, offsets.subarray(1));
  placeFar(block, accumulate(offsets).slice(), buffers.far);
  if (weights) placeWeights(near, weights, offsets.slice(), buffers.weights);
  return { first, end, offsets, far: buffers.far, weights: weights && buffers.weights };
}

export interface EdgeSource {
  ghosts: Ghosts;
  /** The number of own nodes. */
  size: number;
  weighted: boolean;
  /** It may give more than is selected. */
  read(only?: Selection): Iterable<EdgeBlock> | AsyncIterable<EdgeBlock>;
  /** Lets heartbeats through. */
  yield(): Promise<void>;
}

export class EdgeStream implements Edges {
  readonly ghosts: Ghosts;
  readonly size: number;
  readonly weighted: boolean;
  readonly neighbours: Uint32Array;
  readonly hasHubs: boolean;
  readonly #source: EdgeSource;

  constructor(source: EdgeSource) {
    this.#source = source;
    this.ghosts = source.ghosts;
    this.size = source.size;
    this.weighted = source.weighted;
    this.neighbours = source.ghosts.ghostNodes;
    this.hasHubs = source.ghosts.hubs !== undefined;
  }

  static of(links: Links, exchange: Exchange): EdgeStream {
    return new EdgeStream({
      ghosts: links,
      size: links.size,
      weighted: links.weighted,
      read: blockReader(exchange, links),
      yield: () => exchange.yield(),
    });
  }

  async *blocks(only?: Selection): AsyncGenerator<EdgeBlock> {
    for await (const block of this.#source.read(only)) {
      if (only && only.turned !== (block.turned ?? false)) continue;
      yield block;
      await this.#source.yield();
    }
  }

  async *lists(): AsyncGenerator<ListBlock> {
    const buffers = { far: new Uint32Array(), weights: new Float64Array() };
    for await (const block of this.#source.read()) {
      const { first, offsets, ...edges } = listsOf(block, buffers);
      for (let from = 0, to = 1; to < offsets.length; from = to++) {
        while (to + 1 < offsets.length && offsets[to] - offsets[from] < SLICE_EDGES) to++;
        yield {
          ...edges,
          first: first + from,
          end: first + to,
          offsets: offsets.subarray(from, to + 1),
        };
        await this.#source.yield();
      }
    }
  }

  async forEach(visit: EdgeVisitor<void>): Promise<void> {
    for await (const block of this.blocks()) visitAll(block, visit);
  }

  filter(keep: EdgeVisitor<boolean>): EdgeStream {
    const all = this.#source;
    return this.derive(this.weighted, async function* () {
      for await (const { first, end, turned, near, far, weights } of all.read()) {
        const kept = rowsWhere(far.length, (i) =>
          keep(first + near[i], far[i], weights?.[i] ?? 1, turned),
        );
        yield { first, end, turned, ...takeRows({ near, far, weights }, kept) };
      }
    });
  }

  /** Other edges between the same ends. */
  derive(weighted: boolean, read: EdgeSource['read']): EdgeStream {
    return new EdgeStream({ ...this.#source, weighted, read });
  }
}

function visitAll(
  { first, near, far, weights, turned }: EdgeBlock,
  visit: EdgeVisitor<void>,
): void {
  for (let i = 0; i < far.length; i++)
    visit(first + near[i], far[i], weights ? weights[i] : 1, turned);
}
