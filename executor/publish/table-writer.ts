// Cuts tables into parts at fixed row numbers, so that the files too are the same for any number of
// executors. A part is written by the partition that holds its middle row.
import { PART_ROWS } from '../../api/result-names.ts';
import type { TableSummary } from '../../api/summary.ts';
import { isText, lengthOf } from '../columns/frame.ts';
import { extremesOf, rangeOf, sequence, sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { allSlices, type PartSlices, type TableColumn, type TablePart } from './table-part.ts';

/** A part has more text than this only if its ids or labels are long. */
const SLICE_BYTES = 8 * 2 ** 20;
const [LEAST_SLICE_ROWS, FIRST_SLICE_ROWS] = [64, 1024];
const MOST_PENDING_PARTS = 8;

/** A part that is encoded, and on its way to the store. */
export type SentPart = { escapedFormulas: number; bytes: number; stored: Promise<void> };
export type PartSink = (table: string, index: number, slices: PartSlices) => Promise<SentPart>;

type ColumnsOf = (rows: Uint32Array) => Promise<TableColumn[]>;
type Piece = { part: number; slices: TablePart[] };

export interface Written {
  /** The same in every partition. */
  tables: Record<string, TableSummary & { parts: number }>;
  /** In this partition's parts. */
  escapedFormulas: number;
}

export interface PartRoom {
  spareBytes: number;
  /** The most text in one cell, in any partition. */
  longestCell: number;
  /** Told the text of a table's largest part, if that may be large. Throws if it cannot fit. */
  beforeParts(bytes: number): void;
}

type Slicer = (from: number, to: number) => AsyncIterable<TablePart>;

const textBytes = (columns: TableColumn[]): number =>
  sum(columns.map(({ values }) => (isText(values) ? values.bytes.length : 0)));

/** Asks for rows in slices of about `SLICE_BYTES`, going by the slice before and the widest row. */
function slicer(exchange: Exchange, columnsOf: ColumnsOf, widestRow: number): Slicer {
  const safe = Math.max(LEAST_SLICE_ROWS, Math.ceil(SLICE_BYTES / widestRow));
  let most = FIRST_SLICE_ROWS;
  return async function* (from, to) {
    while (from < to) {
      const rows = Math.min(most, safe, to - from);
      const columns = await columnsOf(sequence(rows, from));
      most = Math.ceil((rows * SLICE_BYTES) / textBytes(columns));
      from += rows;
      yield { rows, columns };
      await exchange.yield();
    }
  };
}

/** Passes over the rows without keeping them, since one long id may stand in every row of a part. */
async function largestPart(
  exchange: Exchange,
  starts: number[],
  slicesOf: Slicer,
): Promise<number> {
  const [first, end] = starts.slice(exchange.partition);
  const own = new Float64Array(Math.ceil(starts[exchange.partitions] / PART_ROWS));
  for (let part = Math.floor(first / PART_ROWS); part * PART_ROWS < end; part++) {
    const [from, to] = [Math.max(first, part * PART_ROWS), Math.min(end, (part + 1) * PART_ROWS)];
    for await (const { columns } of slicesOf(from - first, to - first))
      own[part] += textBytes(columns);
  }
  const all = await exchange.share('part-bytes', own);
  return extremesOf(own.map((_, part) => sum(all.map((bytes) => bytes[part]))))[1];
}

/** Lets go of each slice as it is given. */
function* emptying(slices: TablePart[]): Generator<TablePart> {
  for (let slice = slices.shift(); slice; slice = slices.shift()) yield slice;
}

/** The first row that each partition writes, then the total: the nearest edge of a part. */
function writerStarts(starts: number[]): number[] {
  const total = starts[starts.length - 1];
  return starts.map((start) => {
    const before = start - (start % PART_ROWS);
    const after = Math.min(total, before + PART_ROWS);
    return start - before < after - start ? before : after;
  });
}

export class TableWriter {
  readonly #sink: PartSink;
  readonly #partition: number;
  readonly #written: Written = { tables: {}, escapedFormulas: 0 };
  readonly #blanks = new Map<string, TableColumn[]>();
  readonly #pending: (SentPart & { rows: number })[] = [];
  readonly #room: PartRoom;
  #hasFailed = false;

  constructor(sink: PartSink, partition: number, room: PartRoom) {
    this.#room = room;
    this.#sink = sink;
    this.#partition = partition;
  }

  /**
   * Appends rows, starting a new part. `starts` has each partition's first row, then the total.
   * `columnsOf` gets the own rows, counted from 0, in rising runs of at most a part's worth at a time.
   */
  async write(
    exchange: Exchange,
    table: string,
    starts: number[],
    columnsOf: ColumnsOf,
  ): Promise<void> {
    const [first, end] = starts.slice(this.#partition);
    const total = starts[exchange.partitions];
    const blank = await columnsOf(new Uint32Array());
    const firstPart = this.#reserve(table, blank, total);
    const writers = writerStarts(starts);
    const { spareBytes, longestCell, beforeParts } = this.#room;
    const widestRow = longestCell * blank.filter(({ type }) => type === 'text').length;
    const slicesOf = slicer(exchange, columnsOf, widestRow);
    if (widestRow * Math.min(total, PART_ROWS) > Math.max(SLICE_BYTES, spareBytes / 4)) {
      beforeParts(await largestPart(exchange, starts, slicesOf));
    }
    // Only the first and the last of the parts with own rows can have others' rows too.
    const mail = exchange.each((): Piece[] => []);
    for (let from = first; from < end;) {
      const part = Math.floor(from / PART_ROWS);
      const partEnd = Math.min(total, (part + 1) * PART_ROWS);
      const to = Math.min(end, partEnd);
      const slices = slicesOf(from - first, to - first);
      if (from === part * PART_ROWS && to === partEnd) {
        await this.#store(table, firstPart + part, to - from, slices);
      } else {
        mail[rangeOf(writers, part * PART_ROWS)].push({ part, slices: await allSlices(slices) });
      }
      from = to;
    }
    const received = (await exchange.send('part-ends', mail)).flat();
    for (const part of new Set(received.map((piece) => piece.part))) {
      const pieces = received.filter((piece) => piece.part === part);
      const slices = pieces.flatMap((piece) => piece.slices.splice(0));
      const rows = sum(slices.map((slice) => slice.rows));
      await this.#store(table, firstPart + part, rows, emptying(slices));
    }
  }

  /** For a bounded table that the first partition holds whole. */
  async writeSmall(table: string, columns: TableColumn[]): Promise<void> {
    const rows = lengthOf(columns[0].values);
    const part = this.#reserve(table, columns, rows, Infinity);
    if (this.#partition === 0) await this.#store(table, part, rows, [{ rows, columns }]);
  }

  /** A table without rows gets one part, so that its columns can be read. `flush` follows it. */
  async finish(): Promise<Written> {
    for (const [name, table] of Object.entries(this.#written.tables)) {
      if (table.parts > 0) continue;
      table.parts = 1;
      const blank = { rows: 0, columns: this.#blanks.get(name) ?? [] };
      if (this.#partition === 0) await this.#store(name, 0, 0, [blank]);
    }
    return this.#written;
  }

  /** Waits until no part is on its way, even if one of them fails. */
  async flush(): Promise<void> {
    const stored = this.#pending.splice(0).map((part) => part.stored);
    await Promise.allSettled(stored);
    await Promise.all(stored);
  }

  /** Returns the number of the first part that the rows go into. */
  #reserve(name: string, columns: TableColumn[], rows: number, partRows = PART_ROWS): number {
    const described = columns.map((column) => ({ name: column.name, type: column.type }));
    const table = (this.#written.tables[name] ??= { rows: 0, parts: 0, columns: described });
    const firstPart = table.parts;
    this.#blanks.set(name, columns);
    table.rows += rows;
    table.parts += rows === 0 ? 0 : Math.max(1, Math.ceil(rows / partRows));
    return firstPart;
  }

  async #store(table: string, index: number, rows: number, slices: PartSlices): Promise<void> {
    const part = await this.#sink(table, index, slices);
    this.#written.escapedFormulas += part.escapedFormulas;
    part.stored.catch(() => (this.#hasFailed = true));
    this.#pending.push({ ...part, rows });
    while (this.#isBackedUp()) await this.#pending.shift()?.stored;
    if (this.#hasFailed) await this.flush();
  }

  /** A part's worth of rows may be on their way to the store, and more if memory is to spare. */
  #isBackedUp(): boolean {
    const hasRoom = sum(this.#pending.map(({ bytes }) => bytes)) <= this.#room.spareBytes / 8;
    const parts = hasRoom ? MOST_PENDING_PARTS : 1;
    return sum(this.#pending.map(({ rows }) => rows)) > parts * PART_ROWS;
  }
}
