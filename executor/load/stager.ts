// Keeps a partition's scanned edges and ids until the nodes can be numbered.
import { frameBytes, take } from '../columns/frame.ts';
import { allPlainIntegers } from '../columns/id-order.ts';
import { copyOf, type IdBatch } from '../columns/id-sorter.ts';
import { distinct } from '../columns/orders.ts';
import type { EdgeBatch, EdgeChunk } from '../compute/shuffle/shipment.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { leastHubArcs } from './find-hubs.ts';
import { roomForIds } from './footprint.ts';
import { idsOfKeys, keysOfIds } from './id-keys.ts';
import { IdRanges, IdSampler, picks, type IdSample } from './id-ranges.ts';
import { Runs } from './id-runs.ts';
import { KeySet, type PackedKeys } from './key-set.ts';
import { shapeOf, type BufferSizes, type LoadContext } from './load-context.ts';
import type { NodeRows } from './node-rows.ts';
import { Spool, type Kept } from './spool.ts';

/** With neither `ids` nor `positions`, it is one chunk whose ends are keys. */
export interface Batch {
  chunks: Kept<EdgeChunk>[];
  /** Until they are sorted into a run. */
  ids?: Kept<IdBatch>;
  /** From then on, where in the run each is. */
  positions?: Kept<Uint32Array>;
}

/** What the other partitions need to know of a partition's batches. */
export interface Inventory {
  batches: number;
  edges: number;
  allIntegers: boolean;
  /** If every id has a key: the span of their set, and the set itself unless it is large. */
  keys?: { span: number; packed?: PackedKeys };
  sample: IdSample;
}

/** Edges that are ready to be numbered and shuffled. */
export interface Staged {
  batches: Batch[];
  nodeRows?: NodeRows;
  /** What all partitions' `nodeRows` take. */
  tableBytes?: number;
  /** By partition. */
  inventories: Inventory[];
  ranges: IdRanges;
  /** Whether every id in the graph has a key. If not, every batch is a run. */
  keyed: boolean;
  /** These two are taken away by the numbering, which frees them. */
  keys?: KeySet;
  runs?: Runs;
}

/** What numbering makes of them. */
export interface Numbers {
  starts: number[];
  idBytes: number;
  /** Each is given its numbers only when it is asked for. */
  batches: AsyncIterable<EdgeBatch>;
}

/** Every partition reads all the sets of keys that come with the inventories. */
const MOST_SHARED_BYTES = 32 * 2 ** 20;

/** Takes chunks and batches as they come, counting them. */
export class Stager {
  readonly #exchange: Exchange;
  readonly #sizes: BufferSizes;
  readonly #leastHubArcs: number;
  readonly #bipartite: boolean;
  readonly #batches: Batch[] = [];
  readonly #spool: Spool;
  readonly #idSpool: Spool;
  readonly #sampler: IdSampler;
  readonly #runs: Runs;
  /** Until an id has no key. */
  #keys?: KeySet = new KeySet();
  readonly #chunks: Kept<EdgeChunk>[] = [];
  #edges = 0;
  #allIntegers = true;

  constructor(exchange: Exchange, context: Pick<LoadContext, 'spec' | 'plan'>) {
    const { sizes } = context.plan;
    this.#bipartite = context.spec.edges.bipartite !== undefined;
    this.#exchange = exchange;
    this.#sizes = sizes;
    this.#leastHubArcs = leastHubArcs(context, exchange.partitions);
    this.#spool = new Spool(exchange, sizes.spoolBytes);
    this.#idSpool = new Spool(exchange.within('ids'), roomForIds(sizes.memoryBytes));
    this.#sampler = new IdSampler(exchange.partitions, shapeOf(context).bothWays);
    this.#runs = new Runs(exchange, sizes.spareBytes, 2 * context.plan.edges.estimatedRows);
  }

  /** These come before any others. */
  async addKeyedEdges(chunk: EdgeChunk): Promise<void> {
    this.#keys?.add(chunk.pairs);
    await this.addEdges(chunk);
    this.#sampler.name((keys) => idsOfKeys(keys).ids);
    this.#batches.push({ chunks: this.#chunks.splice(0) });
  }

  async addEdges(chunk: EdgeChunk): Promise<void> {
    this.#sampler.addEdges(chunk);
    this.#edges += chunk.pairs.length / 2;
    this.#chunks.push(await this.#keepChunk(chunk));
  }

  /** The ids that the edges added since the last call refer to. They may be lent. */
  async addIds(ids: IdBatch): Promise<void> {
    const batch: Batch = { chunks: this.#chunks.splice(0) };
    const index = this.#batches.push(batch) - 1;
    const keys = this.#keys && keysOfIds(ids);
    this.#sampler.name((ends) => take(ids.ids, ends));
    if (keys) this.#keys?.add(keys);
    else {
      this.#sampleKeys();
      this.#keys = undefined;
      this.#sampler.addIds(ids.ids);
      this.#allIntegers &&= allPlainIntegers(ids.ids);
    }
    // One id that is no integer settles the order, so a run can be stored at once, and only once.
    const isHeld = this.#idSpool.holds(frameBytes(ids));
    if (this.#allIntegers || isHeld) {
      batch.ids = await this.#idSpool.keep(isHeld ? copyOf(ids) : ids, frameBytes(ids));
    } else batch.positions = await this.#keepPositions(await this.#runs.add(index, ids, false));
  }

  /** Waits for all partitions, and returns their notes too. */
  async close<Note>(note: Note): Promise<{ staged: Staged; notes: Note[] }> {
    this.#sampleKeys();
    const [batches, keys] = [this.#batches, this.#keys];
    const inventory: Inventory = {
      batches: batches.length,
      edges: this.#edges,
      allIntegers: this.#allIntegers,
      keys: keys && { span: keys.span, packed: this.#packIfSmall(keys) },
      sample: this.#sampler.finish(),
    };
    const shared = await this.#exchange.share('inventory', { inventory, note });
    const inventories = shared.map((from) => from.inventory);
    const numeric = inventories.every(({ allIntegers }) => allIntegers);
    const keyed = inventories.every((from) => from.keys);
    const ranges = IdRanges.from(
      inventories.map(({ sample }) => sample),
      numeric,
      this.#leastHubArcs,
    );
    if (!keyed) for (const index of batches.keys()) await this.#makeRun(index, ranges);
    const ids = keyed ? { keys } : { runs: this.#runs };
    return {
      staged: { batches, inventories, ranges, keyed, ...ids },
      notes: shared.map((from) => from.note),
    };
  }

  #sampleKeys(): void {
    const keys = this.#keys;
    if (keys) this.#sampler.addIds(idsOfKeys(keys.select(picks(keys.size))).ids, keys.size);
  }

  #packIfSmall(keys: KeySet): PackedKeys | undefined {
    const { partitions } = this.#exchange;
    if (partitions === 1) return keys.pack(0, 0);
    const most = Math.min(MOST_SHARED_BYTES, this.#sizes.spareBytes / 4) / partitions;
    return 8 * Math.min(keys.span, keys.size) <= most ? keys.pack() : undefined;
  }

  async #makeRun(index: number, ranges: IdRanges): Promise<void> {
    const batch = this.#batches[index];
    if (batch.positions) return;
    const kept = batch.ids ?? (await this.#spellOut(batch));
    const stays = kept.inMemory ? ranges : undefined;
    const positions = await this.#runs.add(index, await kept.take(), ranges.numeric, stays);
    this.#batches[index] = {
      chunks: batch.chunks,
      positions: await this.#keepPositions(positions),
    };
    await this.#exchange.yield();
  }

  /** Gives a chunk of keys ids of its own, as if it had been scanned with a dictionary. */
  async #spellOut({ chunks }: Batch): Promise<Kept<IdBatch>> {
    const { pairs, weights } = await chunks[0].take();
    const { values, positions } = distinct(pairs);
    chunks[0] = await this.#keepChunk({ pairs: positions, weights });
    const { ids, kinds } = idsOfKeys(values);
    return {
      inMemory: false,
      take: async () => ({ ids, kinds: this.#bipartite ? kinds : undefined }),
    };
  }

  #keepChunk(chunk: EdgeChunk): Promise<Kept<EdgeChunk>> {
    return this.#spool.keep(chunk, frameBytes(chunk));
  }

  #keepPositions(positions: Uint32Array): Promise<Kept<Uint32Array>> {
    return this.#spool.keep(positions, positions.byteLength);
  }
}
