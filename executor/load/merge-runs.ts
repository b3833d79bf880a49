// Merges one range of all runs, a wave at a time. A wave is every id up to some block's last.
import { lengthOf, sliceRows } from '../columns/frame.ts';
import { countThrough, idComparison, type IdComparison } from '../columns/id-order.ts';
import { IdSorter, type IdBatch } from '../columns/id-sorter.ts';
import { shifted, sum } from '../columns/rows.ts';
import type { TextColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { IdRanges } from './id-ranges.ts';
import type { Run } from './id-runs.ts';

export interface Wave {
  /** The next wave overwrites them. */
  distinct: IdBatch;
  /** For each run, the place in the whole range of each id that it gave. */
  places: Uint32Array[];
}

/** One id of a column. Without one, there is no limit. */
type Limit = { ids: TextColumn; row: number } | undefined;

/** A wave of this size is sorted within the processor's cache. */
const WAVE_BYTES = 3 * 2 ** 20;
/** With many runs a wave grows, so that each gives enough to be worth the asking. */
const WAVE_BYTES_PER_RUN = 32 * 1024;
const READS_AT_ONCE = 32;

/** Reads on in one run. */
class Cursor {
  readonly #run: Run;
  readonly #compare: IdComparison;
  /** Buffers that no block needs any more. All cursors share them. */
  readonly #free: Uint8Array[];
  readonly #end: number;
  #next: number;
  #block?: IdBatch;
  #row = 0;
  #buffers: Uint8Array[] = [];

  constructor(run: Run, [first, end]: number[], compare: IdComparison, free: Uint8Array[]) {
    this.#run = run;
    [this.#next, this.#end] = [first, end];
    this.#compare = compare;
    this.#free = free;
  }

  /** The ids up to and including the limit, which last until `release`. */
  async takeThrough(limit: Limit): Promise<IdBatch[]> {
    const parts: IdBatch[] = [];
    for (;;) {
      if (this.#block) {
        const { ids } = this.#block;
        const end = limit ? countThrough(ids, limit.ids, limit.row, this.#compare) : lengthOf(ids);
        if (end > this.#row) parts.push(sliceRows(this.#block, this.#row, end));
        this.#row = end;
        if (end < lengthOf(ids)) return parts;
      }
      if (this.#next === this.#end) return parts;
      this.#block = await this.#run.read(this.#next++, (length) => this.#borrow(length));
      this.#row = 0;
    }
  }

  release(): void {
    this.#free.push(...this.#buffers.splice(0, this.#buffers.length - 1));
  }

  #borrow(length: number): Uint8Array {
    const used = this.#free.pop();
    const buffer = used && used.length >= length ? used : new Uint8Array(Math.ceil(length * 1.1));
    this.#buffers.push(buffer);
    return buffer;
  }
}

/** The fences between which the runs hold about `waveBytes`, in order. */
function limitsOf(runs: Run[], spans: number[][], numeric: boolean, waveBytes: number): Limit[] {
  // The last block of a span reaches beyond the range, or else ends the run.
  const inner = runs.map(({ fences }, run) =>
    sliceRows({ ids: fences }, spans[run][0], spans[run][1] - 1),
  );
  if (inner.every(({ ids }) => lengthOf(ids) === 0)) return [];
  const { distinct, positions } = new IdSorter().sort(inner, numeric);
  const bytes = new Float64Array(lengthOf(distinct.ids));
  let at = 0;
  for (const [run, { ids }] of inner.entries()) {
    for (let left = lengthOf(ids); left > 0; left--) bytes[positions[at++]] += runs[run].blockBytes;
  }
  const limits: Limit[] = [];
  for (let row = 0, passed = 0; row < bytes.length; row++) {
    if ((passed += bytes[row]) < waveBytes) continue;
    limits.push({ ids: distinct.ids, row });
    passed = 0;
  }
  return limits;
}

async function takeAll(exchange: Exchange, cursors: Cursor[], limit: Limit): Promise<IdBatch[][]> {
  const taken: IdBatch[][] = [];
  let next = 0;
  const read = async (): Promise<void> => {
    for (let run = next++; run < cursors.length; run = next++) {
      taken[run] = await cursors[run].takeThrough(limit);
    }
  };
  await exchange.timed(Promise.all(Array.from({ length: READS_AT_ONCE }, read)));
  return taken;
}

export async function* mergeRuns(
  exchange: Exchange,
  runs: Run[],
  ranges: IdRanges,
  spareBytes: number,
): AsyncGenerator<Wave> {
  const { partition } = exchange;
  const { numeric, splitters } = ranges;
  const splitter = (row: number): Limit =>
    row < lengthOf(splitters) ? { ids: splitters, row } : undefined;
  const spans = runs.map(({ fences }) => ranges.blocksOf(partition, fences));
  const free: Uint8Array[] = [];
  const cursors = runs.map((run, at) => new Cursor(run, spans[at], idComparison(numeric), free));
  // A first block begins before the range.
  if (partition > 0) await takeAll(exchange, cursors, splitter(partition - 1));

  const waveBytes = Math.min(
    spareBytes / 2,
    Math.max(WAVE_BYTES, runs.length * WAVE_BYTES_PER_RUN),
  );
  const sorter = new IdSorter();
  let merged = 0;
  for (const limit of [...limitsOf(runs, spans, numeric, waveBytes), splitter(partition)]) {
    const taken = await takeAll(exchange, cursors, limit);
    const { distinct, positions } = sorter.sort(taken.flat(), numeric);
    for (const cursor of cursors) cursor.release();
    let at = 0;
    const places = taken.map((parts) => {
      const count = sum(parts.map(({ ids }) => lengthOf(ids)));
      return shifted(positions.subarray(at, (at += count)), merged);
    });
    merged += lengthOf(distinct.ids);
    if (positions.length > 0) yield { distinct, places };
    await exchange.yield();
  }
}
