// A run is a batch's distinct ids in order. It is stored in blocks, so that each partition can read
// the part in its own range, and only a block of each run at a time.
import { frameBytes, sliceRows, take } from '../columns/frame.ts';
import { copyOf, IdSorter, type IdBatch } from '../columns/id-sorter.ts';
import type { TextColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { BufferPool } from '../exchange/mailbox.ts';
import type { IdRanges } from './id-ranges.ts';

export interface Run {
  /** The last id of each block. */
  fences: TextColumn;
  /** What a block takes, about. */
  blockBytes: number;
  /** Gives a block once. It may be a view of the buffer that `into` lends. */
  read(block: number, into: BufferPool): Promise<IdBatch>;
}

type Index = Pick<Run, 'fences' | 'blockBytes'>;

/** So a merge holds about this share of the ids that come to it, or less if that would not fit. */
const BLOCKS_PER_RANGE = 32;
const LEAST_BLOCK_BYTES = 64 * 1024;
const GOLDEN_RATIO = 0.618034;

/** Sorts one partition's batches into runs, and opens those of all. */
export class Runs {
  readonly #exchange: Exchange;
  readonly #leastBlockBytes: number;
  /** What a merge may hold for each id of a run. */
  readonly #bytesPerId: number;
  readonly #held = new Map<number, Run>();
  #sorter?: IdSorter;

  /** All partitions' runs have no more ids than their edges have `ends`. */
  constructor(exchange: Exchange, spareBytes: number, ends: number) {
    this.#bytesPerId = spareBytes / 2 / Math.max(1, ends);
    this.#exchange = exchange;
    this.#leastBlockBytes = Math.min(LEAST_BLOCK_BYTES, spareBytes / 4);
  }

  /**
   * Returns where in the run each of the ids is. Given the `ranges`, the blocks of the partition's
   * own range stay in memory, and only those that another will read are stored.
   */
  async add(
    batch: number,
    ids: IdBatch,
    numeric: boolean,
    ranges?: IdRanges,
  ): Promise<Uint32Array> {
    const { partition, partitions } = this.#exchange;
    const { distinct, positions } = (this.#sorter ??= new IdSorter()).sort([ids], numeric);
    const { index, blocks } = this.#cut(distinct, batch * partitions + partition);
    const spans = this.#exchange.each((owner) => ranges?.blocksOf(owner, index.fences));
    const readBy = (owner: number, block: number): boolean =>
      spans[owner] === undefined || (spans[owner][0] <= block && block < spans[owner][1]);
    if (ranges) {
      const own = blocks.map((rows, block) =>
        readBy(partition, block) ? copyOf(rows) : undefined,
      );
      this.#held.set(batch, heldRun(index, own));
    }
    const readers = this.#exchange
      .each((owner) => owner)
      .filter((owner) => !ranges || owner !== partition);
    const stored = blocks.map((rows, block) =>
      readers.some((owner) => readBy(owner, block)) ? rows : null,
    );
    if (readers.length > 0) await this.#exchange.post(`ids-${batch}`, [index, ...stored]);
    return positions.slice();
  }

  /** Ends the adding. */
  async open(sender: number, batch: number): Promise<Run> {
    this.#sorter = undefined;
    const exchange = this.#exchange;
    const held = sender === exchange.partition && this.#held.get(batch);
    if (held) return held;
    const envelope = await exchange.receive(sender, `ids-${batch}`);
    const index = await exchange.timed(envelope.read<Index>(0));
    return { ...index, read: (block, into) => envelope.read<IdBatch>(block + 1, into) };
  }

  #cut(run: IdBatch, serial: number): { index: Index; blocks: IdBatch[] } {
    const { offsets } = run.ids;
    const share = Math.min(
      frameBytes(run) / (BLOCKS_PER_RANGE * this.#exchange.partitions),
      offsets.length * this.#bytesPerId,
    );
    const blockBytes = Math.max(this.#leastBlockBytes, share);
    const ends: number[] = [];
    // Runs are much alike, so they are cut out of step, or all their blocks would end together.
    let limit = share < blockBytes ? blockBytes : blockBytes * (1 - ((serial * GOLDEN_RATIO) % 1));
    for (let end = 1; end < offsets.length; end++) {
      if (offsets[end] + end * 4 < limit && end + 1 < offsets.length) continue;
      ends.push(end);
      limit = offsets[end] + end * 4 + blockBytes;
    }
    const fences = take(
      run.ids,
      Uint32Array.from(ends, (end) => end - 1),
    );
    const blocks = ends.map((end, block) => sliceRows(run, ends[block - 1] ?? 0, end));
    return { index: { fences, blockBytes: Math.min(blockBytes, frameBytes(run)) }, blocks };
  }
}

function heldRun(index: Index, blocks: (IdBatch | undefined)[]): Run {
  return { ...index, read: async (block) => blocks.splice(block, 1, undefined)[0]! };
}
