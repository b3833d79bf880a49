// Reads some columns of a part into typed arrays, with no JavaScript object for a row.
import type { TextColumn } from '../../columns/text-column.ts';
import type { PartLayout } from '../table-part.ts';

const [LF, QUOTE, COMMA, BACKSLASH, BRACE, ZERO] = Buffer.from('\n",\\}0');
/** Any integer of this many digits is exact in a float. */
const EXACT_DIGITS = 15;

/** A missing number is NaN. Text is as it was written: an apostrophe before a formula stays. */
export type DecodedColumns = Record<string, TextColumn | Float64Array>;

/** Takes one column's cells in turn, each as a range of some bytes. */
interface Collector {
  add(bytes: Buffer, start: number, end: number, row: number): void;
  finish(rows: number): TextColumn | Float64Array;
}

class Texts implements Collector {
  readonly #offsets: Uint32Array;
  readonly #bytes: Uint8Array;

  constructor(mostRows: number, mostBytes: number) {
    this.#offsets = new Uint32Array(mostRows + 1);
    this.#bytes = new Uint8Array(mostBytes);
  }

  add(bytes: Buffer, start: number, end: number, row: number): void {
    const own = this.#bytes;
    let used = this.#offsets[row];
    for (let at = start; at < end; at++) own[used++] = bytes[at];
    this.#offsets[row + 1] = used;
  }

  finish(rows: number): TextColumn {
    const offsets = this.#offsets.subarray(0, rows + 1);
    return { offsets, bytes: this.#bytes.slice(0, offsets[rows]) };
  }
}

class Floats implements Collector {
  readonly #values: Float64Array;

  constructor(mostRows: number) {
    this.#values = new Float64Array(mostRows);
  }

  add(bytes: Buffer, start: number, end: number, row: number): void {
    let value = 0;
    let at = start;
    for (; at < end && (bytes[at] - ZERO) >>> 0 <= 9; at++) value = value * 10 + bytes[at] - ZERO;
    if (at < end || end - start > EXACT_DIGITS)
      value = Number(bytes.toString('latin1', start, end));
    this.#values[row] = end > start ? value : NaN;
  }

  finish(rows: number): Float64Array {
    return this.#values.subarray(0, rows);
  }
}

/** Reads the row that starts at `at` into the columns that have a collector, and returns its end. */
type RowReader = (at: number, row: number) => number;
type Collectors = (Collector | undefined)[];

const badRow = (row: number): Error =>
  new Error(`${row < 0 ? 'the header' : `row ${row + 1}`} is not as it was written`);

function csvRows(bytes: Buffer, collectors: Collectors): RowReader {
  const last = collectors.length - 1;
  return (at, row) => {
    for (let column = 0; column <= last; column++) {
      const start = at;
      if (bytes[at] !== QUOTE) {
        for (let byte; (byte = bytes[at]) !== COMMA && byte !== LF;) at++;
        collectors[column]?.add(bytes, start, at, row);
      } else {
        do at = bytes.indexOf(QUOTE, at + 1) + 1;
        while (at > 0 && bytes[at] === QUOTE);
        if (at === 0) throw badRow(row);
        const text = Buffer.from(bytes.toString('utf8', start + 1, at - 1).replaceAll('""', '"'));
        collectors[column]?.add(text, 0, text.length, row);
      }
      if (bytes[at++] !== (column === last ? LF : COMMA)) throw badRow(row);
    }
    return at;
  };
}

function jsonRows(bytes: Buffer, collectors: Collectors, names: string[]): RowReader {
  const keys = names.map((name, i) => Buffer.from(`${i ? ',' : '{'}${JSON.stringify(name)}:`));

  function readString(start: number, row: number, collector?: Collector): number {
    let at = start + 1;
    let escaped = false;
    for (let byte; (byte = bytes[at++]) !== QUOTE;) {
      if (byte === LF || at >= bytes.length) throw badRow(row);
      if (byte !== BACKSLASH) continue;
      escaped = true;
      at++;
    }
    if (escaped) {
      const text = Buffer.from(JSON.parse(bytes.toString('utf8', start, at)) as string);
      collector?.add(text, 0, text.length, row);
    } else collector?.add(bytes, start + 1, at - 1, row);
    return at;
  }

  return (at, row) => {
    for (let column = 0; column < keys.length; column++) {
      const key = keys[column];
      for (let i = 0; i < key.length; i++) if (bytes[at++] !== key[i]) throw badRow(row);
      const start = at;
      if (bytes[at] === QUOTE) at = readString(at, row, collectors[column]);
      else {
        for (let byte; (byte = bytes[at]) !== COMMA && byte !== BRACE && byte !== LF;) at++;
        collectors[column]?.add(bytes, start, at, row);
      }
    }
    if (bytes[at++] !== BRACE || bytes[at++] !== LF) throw badRow(row);
    return at;
  };
}

function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = 0; at < bytes.length; at++) lines += Number(bytes[at] === LF);
  return lines;
}

export async function decodeColumns(
  part: Uint8Array,
  { format, columns, tempDir }: Pick<PartLayout, 'format' | 'columns' | 'tempDir'>,
  wanted: string[],
): Promise<DecodedColumns> {
  const isParquet = format === 'parquet';
  const present = isParquet ? columns.filter(({ name }) => wanted.includes(name)) : columns;
  const names = present.map(({ name }) => name);
  const text = isParquet
    ? await (await import('./parquet.ts')).parquetAsCsv(part, names, tempDir)
    : part;
  const bytes = Buffer.from(text.buffer, text.byteOffset, text.length);
  // This also ends every search of the readers.
  if (bytes.at(-1) !== LF) throw new Error('its last row is cut short');
  const lines = countLines(bytes);
  const collectors = present.map(({ name, type }) => {
    if (!wanted.includes(name)) return undefined;
    return type === 'text' ? new Texts(lines, bytes.length) : new Floats(lines);
  });
  const read = format === 'jsonl' ? jsonRows(bytes, collectors, names) : csvRows(bytes, collectors);
  const skipHeader = csvRows(bytes, Array(names.length).fill(undefined));
  let at = format === 'jsonl' ? 0 : skipHeader(0, -1);
  let rows = 0;
  while (at < bytes.length) at = read(at, rows++);
  return Object.fromEntries(
    collectors.flatMap((collector, i) => (collector ? [[names[i], collector.finish(rows)]] : [])),
  );
}
