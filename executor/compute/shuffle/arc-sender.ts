// Sends each edge, once, to the partition that owns its target, or its source if it is turned.
import { sum } from '../../columns/rows.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { workspace, type Workspace } from '../../kernels/workspace.ts';
import type { BlockLayout, Lane } from './block-layout.ts';
import type { EdgeChunk, EdgeShape, Shipment } from './shipment.ts';

type Work = Workspace<{
  /** The node number of each local number. */
  numbers: Uint32Array;
  hubs: Uint32Array;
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
function mirror(
  { pairs, weights }: EdgeChunk,
  { pairs: to, givenWeights }: Work,
  numbers?: Uint32Array,
): number {
  let arcs = 0;
  for (let edge = 0; edge * 2 < pairs.length; edge++) {
    const source = pairs[edge * 2];
    const target = pairs[edge * 2 + 1];
    to[arcs * 2] = to[arcs * 2 + 3] = source;
    to[arcs * 2 + 1] = to[arcs * 2 + 2] = target;
    if (weights !== undefined) givenWeights[arcs] = givenWeights[arcs + 1] = weights[edge];
    const loop = numbers ? numbers[source] === numbers[target] : source === target;
    arcs += loop ? 1 : 2;
  }
  return arcs;
}

function copy({ pairs, weights }: EdgeChunk, work: Work): number {
  work.pairs.set(pairs);
  if (weights !== undefined) work.givenWeights.set(weights);
  return pairs.length / 2;
}

function copyOf({ blockStarts, far, near, weights }: Lane): Lane {
  return { blockStarts, far: far.slice(), near: near.slice(), weights: weights?.slice() };
}

export class ArcSender {
  readonly #exchange: Exchange;
  readonly #layout: BlockLayout;
  readonly #shape: EdgeShape;
  readonly #hubs: Uint32Array;
  readonly #nodes: number;
  readonly #keptArcs: number;
  /** This partition's own lanes of the first chunks, which so need not pass through the store. */
  readonly kept: Lane[][] = [];
  /** Arcs sent so far to each block of each partition. */
  readonly blockArcs: Float64Array[];
  chunks = 0;
  // Reused from chunk to chunk, since fresh memory costs more than filling it.
  #work?: Work;
  #numbers?: Uint32Array;

  constructor(exchange: Exchange, layout: BlockLayout, load: Shipment, keptArcs: number) {
    this.#exchange = exchange;
    this.#layout = layout;
    this.#shape = load.shape;
    this.#hubs = load.hubs ?? new Uint32Array();
    this.#nodes = load.starts[exchange.partitions];
    this.#keptArcs = keptArcs;
    this.blockArcs = layout.blocks.map((count) => new Float64Array(count));
  }

  /** `numbers` gives the node number of each of the chunk's local numbers. */
  async send(chunk: EdgeChunk, numbers?: Uint32Array): Promise<void> {
    const work = this.#workFor(chunk, numbers);
    // A view or a respelling numbers a loop's ends apart, and its image would double its weight.
    const weighed = this.#shape.weights === 'none' ? undefined : numbers;
    const count = this.#shape.bothWays ? mirror(chunk, work, weighed) : copy(chunk, work);
    if (numbers) work.run('renumber', work.pairs, count * 2, work.numbers);
    const { hubs } = work;
    if (hubs.length > 0) work.run('turnArcs', work.pairs, count, hubs, hubs.length, this.#nodes);
    const layout = [work.partitionStarts, this.blockArcs.length, this.#layout.nodeBits];
    work.run('routeNodes', work.pairs, count, ...layout);
    const given = [work.pairs, chunk.weights ? work.givenWeights : 0, count];
    const blocks = [work.starts.subarray(1), this.#layout.count];
    const { far, near, weights } = work;
    work.run('routeArcs', ...given, ...blocks, far, near, weights);
    let block = 0;
    for (const counts of this.blockArcs) {
      for (let at = 0; at < counts.length; at++, block++)
        counts[at] += work.starts[block + 1] - work.starts[block];
    }
    const lanes: (Lane | null)[][] = this.#exchange.each((owner) =>
      Array.from({ length: this.#layout.lanes }, (_, lane) => this.#cut(work, owner, lane)),
    );
    const { partition } = this.#exchange;
    if (sum(this.blockArcs[partition]) <= this.#keptArcs) {
      this.kept.push((lanes[partition] as Lane[]).map(copyOf));
      lanes[partition].fill(null);
    }
    await this.#exchange.post(`arcs-${this.chunks++}`, lanes.flat());
  }

  #workFor({ pairs }: EdgeChunk, numbers: Uint32Array = new Uint32Array()): Work {
    const arcs = this.#shape.bothWays ? pairs.length : pairs.length / 2;
    let work = this.#work;
    if (work === undefined || arcs > work.far.length || numbers.length > work.numbers.length) {
      const [room, ids] = [arcs, numbers.length].map((size) => Math.ceil(size * 1.5));
      const weighted = this.#shape.weights === 'named' ? room : 0;
      this.#numbers = undefined;
      work = this.#work = workspace({
        numbers: [Uint32Array, ids],
        hubs: [Uint32Array, this.#hubs.length],
        partitionStarts: [Uint32Array, 2 * this.blockArcs.length],
        pairs: [Uint32Array, room * 2],
        givenWeights: [Float64Array, weighted],
        starts: [Uint32Array, this.#layout.count + 1],
        far: [Uint32Array, room],
        near: [Uint16Array, room],
        weights: [Float64Array, weighted],
      });
      work.hubs.set(this.#hubs);
      work.partitionStarts.set(this.#layout.partitionStarts);
    }
    if (numbers !== this.#numbers) work.numbers.set((this.#numbers = numbers));
    return work;
  }

  #cut({ starts, far, near, weights }: Work, owner: number, lane: number): Lane {
    const [firstBlock, endBlock] = this.#layout.blocksOf(owner, lane);
    const [first, end] = [starts[firstBlock], starts[endBlock]];
    return {
      blockStarts: starts.subarray(firstBlock, endBlock + 1).map((start) => start - first),
      far: far.subarray(first, end),
      near: near.subarray(first, end),
      weights: this.#shape.weights === 'named' ? weights.subarray(first, end) : undefined,
    };
  }
}
