// Cuts tables into parts at fixed row numbers, so that the files too are the same for any number of
// executors. A part is written by the partition that holds its middle row.
import type { TableSummary } from '../../api/summary.ts';
import { concat, lengthOf, sliceRows, type Column, type Frame } from '../columns/frame.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Spread } from '../exchange/spread-rows.ts';
import type { TableColumn, TablePart } from './table-part.ts';

export const PART_ROWS = 100_000;

/** Stores a part, and returns how many of its cells were escaped. */
export type PartSink = (table: string, index: number, part: TablePart) => Promise<number>;

export interface Written {
  /** The same in every partition. */
  tables: Record<string, TableSummary & { parts: number }>;
  /** In this partition's parts. */
  escapedFormulas: number;
}

function joinColumns(pieces: TableColumn[][]): TableColumn[] {
  return pieces[0].map((column, index) => {
    const values = concat<Column>(pieces.map((piece) => piece[index].values));
    return { ...column, values } as TableColumn;
  });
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

  constructor(sink: PartSink, partition: number) {
    this.#sink = sink;
    this.#partition = partition;
  }

  /** Appends rows, starting a new part. `columnsOf` is called for a part's worth at a time. */
  async write<Rows extends Frame>(
    exchange: Exchange,
    table: string,
    { rows, starts }: Spread<Rows>,
    columnsOf: (rows: Rows, firstRow: number) => TableColumn[],
  ): Promise<void> {
    const [first, end] = starts.slice(this.#partition);
    const between = (from: number, to: number): TableColumn[] =>
      columnsOf(sliceRows(rows, from - first, to - first), from);
    const total = starts[exchange.partitions];
    const firstPart = this.#reserve(table, between(first, first), total);

    const writers = writerStarts(starts);
    const ownRowsOf = (from: number, to: number): TableColumn[] | null =>
      Math.max(from, first) < Math.min(to, end)
        ? between(Math.max(from, first), Math.min(to, end))
        : null;
    const mail = exchange.each((to) =>
      to === this.#partition ? null : ownRowsOf(writers[to], writers[to + 1]),
    );
    const received = await exchange.send('part-ends', mail);
    const [ownStart, ownEnd] = writers.slice(this.#partition);
    for (let from = ownStart; from < ownEnd; from += PART_ROWS) {
      const to = from + PART_ROWS;
      // Only the first part can have rows from earlier partitions, and only the last from later.
      const pieces = [
        ...(from === ownStart ? received.slice(0, this.#partition) : []),
        ownRowsOf(from, to),
        ...(to >= ownEnd ? received.slice(this.#partition) : []),
      ];
      const columns = joinColumns(pieces.filter((piece) => piece !== null));
      await this.#store(table, firstPart + from / PART_ROWS, columns);
    }
  }

  /** For a bounded table that the first partition holds whole. */
  async writeSmall(table: string, columns: TableColumn[]): Promise<void> {
    const part = this.#reserve(table, columns, lengthOf(columns[0].values), Infinity);
    if (this.#partition === 0) await this.#store(table, part, columns);
  }

  /** A table without rows gets one part, so that its columns can be read. */
  async finish(): Promise<Written> {
    for (const [name, table] of Object.entries(this.#written.tables)) {
      if (table.parts > 0) continue;
      table.parts = 1;
      if (this.#partition === 0) await this.#store(name, 0, this.#blanks.get(name) ?? []);
    }
    return this.#written;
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

  async #store(table: string, index: number, columns: TableColumn[]): Promise<void> {
    const escaped = await this.#sink(table, index, { rows: lengthOf(columns[0].values), columns });
    this.#written.escapedFormulas += escaped;
  }
}
