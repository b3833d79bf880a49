// Sends each edge, once, to the partition that owns its target.
import type { Exchange } from '../../exchange/exchange.ts';
import { workspace, type Workspace } from '../../kernels/workspace.ts';
import type { BlockLayout, Lane } from './block-layout.ts';
import type { EdgeChunk, EdgeShape } from './shipment.ts';

type Work = Workspace<{
  /** The node number and the route of each local number. */
  numbers: Uint32Array;
  routes: Uint32Array;
  partitionStarts: Uint32Array;
  pairs: Uint32Array;
  givenWeights: Float64Array;
  /** 0, then where each block's arcs end. */
  starts: Uint32Array;
  far: Uint32Array;
  near: Uint16Array;
  weights: Float64Array;
}>;

/** Follows each edge by its mirror image, unless it is a loop. Returns the number of arcs. */
function mirror({ pairs, weights }: EdgeChunk, { pairs: to, givenWeights, numbers }: Work): number {
  let arcs = 0;
  for (let edge = 0; edge * 2 < pairs.length; edge++) {
    const source = pairs[edge * 2];
    const target = pairs[edge * 2 + 1];
    to[arcs * 2] = to[arcs * 2 + 3] = source;
    to[arcs * 2 + 1] = to[arcs * 2 + 2] = target;
    if (weights !== undefined) givenWeights[arcs] = givenWeights[arcs + 1] = weights[edge];
    // A view numbers a loop's ends apart. Its image would merge with it, doubling its weight.
    const loop = weights === undefined ? source === target : numbers[source] === numbers[target];
    arcs += loop ? 1 : 2;
  }
  return arcs;
}

function copy({ pairs, weights }: EdgeChunk, work: Work): number {
  work.pairs.set(pairs);
  if (weights !== undefined) work.givenWeights.set(weights);
  return pairs.length / 2;
}

export class ArcSender {
  readonly #exchange: Exchange;
  readonly #layout: BlockLayout;
  readonly #shape: EdgeShape;
  /** Arcs sent so far to each partition. */
  readonly sent: number[];
  chunks = 0;
  // Reused from chunk to chunk, since fresh memory costs more than filling it.
  #work?: Work;
  #numbers?: Uint32Array;

  constructor(exchange: Exchange, layout: BlockLayout, shape: EdgeShape) {
    this.#exchange = exchange;
    this.#layout = layout;
    this.#shape = shape;
    this.sent = exchange.each(() => 0);
  }

  /** `numbers` gives the node number of each of the chunk's local numbers. */
  async send(chunk: EdgeChunk, numbers: Uint32Array): Promise<void> {
    const work = this.#workFor(chunk, numbers);
    const count = (this.#shape.bothWays ? mirror : copy)(chunk, work);
    const given = [work.pairs, chunk.weights ? work.givenWeights : 0, count];
    const blocks = [work.starts.subarray(1), this.#layout.count];
    const { routes, far, near, weights } = work;
    work.run('routeArcs', ...given, work.numbers, routes, ...blocks, far, near, weights);
    const lanes = this.#exchange.each((owner) =>
      Array.from({ length: this.#layout.lanes }, (_, lane) => this.#cut(work, owner, lane)),
    );
    await this.#exchange.post(`arcs-${this.chunks++}`, lanes.flat());
  }

  #workFor({ pairs }: EdgeChunk, numbers: Uint32Array): Work {
    const arcs = this.#shape.bothWays ? pairs.length : pairs.length / 2;
    let work = this.#work;
    if (work === undefined || arcs > work.far.length || numbers.length > work.numbers.length) {
      const [room, ids] = [arcs, numbers.length].map((size) => Math.ceil(size * 1.5));
      const weighted = this.#shape.weights === 'named' ? room : 0;
      this.#numbers = undefined;
      work = this.#work = workspace({
        numbers: [Uint32Array, ids],
        routes: [Uint32Array, ids],
        partitionStarts: [Uint32Array, 2 * this.sent.length],
        pairs: [Uint32Array, room * 2],
        givenWeights: [Float64Array, weighted],
        starts: [Uint32Array, this.#layout.count + 1],
        far: [Uint32Array, room],
        near: [Uint16Array, room],
        weights: [Float64Array, weighted],
      });
    }
    if (numbers !== this.#numbers) {
      work.numbers.set((this.#numbers = numbers));
      work.partitionStarts.set(this.#layout.partitionStarts);
      const layout = [work.partitionStarts, this.sent.length, this.#layout.nodeBits];
      work.run('routeNodes', work.numbers, numbers.length, ...layout, work.routes);
    }
    return work;
  }

  #cut({ starts, far, near, weights }: Work, owner: number, lane: number): Lane {
    const [firstBlock, endBlock] = this.#layout.blocksOf(owner, lane);
    const [first, end] = [starts[firstBlock], starts[endBlock]];
    this.sent[owner] += end - first;
    return {
      blockStarts: starts.subarray(firstBlock, endBlock + 1).map((start) => start - first),
      far: far.subarray(first, end),
      near: near.subarray(first, end),
      weights: this.#shape.weights === 'named' ? weights.subarray(first, end) : undefined,
    };
  }
}
