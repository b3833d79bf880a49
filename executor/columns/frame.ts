import { InputError } from '../../api/errors.ts';
import type { Numbers } from '../kernels/workspace.ts';
import { shifted, sum } from './rows.ts';
import type { TextColumn } from './text-column.ts';

export type { Numbers };
export type Column = Numbers | TextColumn;

/** Rows held column by column. All columns that are present have the same length. */
export type Frame = { [name: string]: Column | undefined };

const MAX_TEXT_BYTES = 2 ** 32 - 1;
/** Below this length a loop beats the cost of making a view for `set`. */
const SHORT_TEXT = 48;
const STEP = 8;
/** Texts are copied this many at a time, once they have been fetched into the cache. */
const BATCH = 256;
const fetched = new Uint8Array(BATCH);

export function isText(column: Column): column is TextColumn {
  return 'offsets' in column;
}

export function lengthOf(column: Column): number {
  return isText(column) ? column.offsets.length - 1 : column.length;
}

export function rowCount(frame: Frame): number {
  const column = Object.values(frame).find((candidate) => candidate !== undefined);
  return column === undefined ? 0 : lengthOf(column);
}

export function frameBytes(frame: Frame): number {
  const arrays = Object.values(frame).flatMap((column) =>
    column && isText(column) ? [column.offsets, column.bytes] : (column ?? []),
  );
  return sum(arrays.map(({ byteLength }) => byteLength));
}

function allocateLike<Kind extends Numbers>(column: Kind, length: number): Kind {
  const Constructor = column instanceof Uint8Array ? Uint8Array : column.constructor;
  return new (Constructor as new (length: number) => Kind)(length);
}

function allocateText(bytes: number): Uint8Array {
  if (bytes <= MAX_TEXT_BYTES) return new Uint8Array(bytes);
  throw new InputError('one executor would hold over 4 GiB in one column; use more executors');
}

function takeText({ offsets, bytes }: TextColumn, rows: Uint32Array): TextColumn {
  const starts = takeWords(offsets, rows);
  const taken = new Uint32Array(rows.length + 1);
  const copy = allocateText(placeTexts(starts, takeWords(offsets.subarray(1), rows), taken));
  if (copy.length > 0) copyTexts(bytes, starts, copy, taken);
  return { offsets: taken, bytes: copy };
}

/** Lays texts end to end, and returns their total length. */
function placeTexts(starts: Uint32Array, ends: Uint32Array, offsets: Uint32Array): number {
  let total = 0;
  for (let i = 0; i < starts.length; i++) offsets[i + 1] = total += ends[i] - starts[i];
  return total;
}

/** So short a loop waits for many scattered texts at once. */
function fetchTexts(from: Uint8Array, starts: Uint32Array, ends: Uint32Array, first: number): void {
  const end = Math.min(starts.length, first + BATCH);
  for (let i = first, last = from.length - 1; i < end; i++) {
    const after = Math.min(last, starts[i] + ends[i + 1] - ends[i]);
    fetched[i - first] = from[Math.min(last, starts[i])] ^ from[after];
  }
}

function copyTexts(from: Uint8Array, starts: Uint32Array, to: Uint8Array, ends: Uint32Array): void {
  const reader = new DataView(from.buffer, from.byteOffset, from.length);
  const writer = new DataView(to.buffer);
  const [lastSource, lastEnd] = [from.length - SHORT_TEXT, to.length - STEP];
  for (let i = 0; i < starts.length; i++) {
    if (i % BATCH === 0) fetchTexts(from, starts, ends, i);
    let source = starts[i];
    let at = ends[i];
    const end = ends[i + 1];
    if (end - at > SHORT_TEXT || source > lastSource || end > lastEnd) {
      copyExactly(from, source, to, at, end - at);
      continue;
    }
    // Whole steps spare a mispredicted branch for each text. The next text overwrites the excess.
    for (; at < end; at += STEP, source += STEP) {
      writer.setBigInt64(at, reader.getBigInt64(source, true), true);
    }
  }
}

function copyExactly(
  from: Uint8Array,
  source: number,
  to: Uint8Array,
  at: number,
  length: number,
): void {
  if (length > SHORT_TEXT) to.set(from.subarray(source, source + length), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[source + i];
}

// One loop for each common type, as V8 slows a loop that meets several.
export function takeFloats(
  column: Float64Array,
  rows: Uint32Array,
  taken: Float64Array = new Float64Array(rows.length),
): Float64Array {
  for (let i = 0; i < rows.length; i++) taken[i] = column[rows[i]];
  return taken;
}

function takeWords(column: Uint32Array, rows: Uint32Array): Uint32Array {
  const taken = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = column[rows[i]];
  return taken;
}

export function take<Kind extends Column>(column: Kind, rows: Uint32Array): Kind {
  if (isText(column)) return takeText(column, rows) as Kind;
  if (column instanceof Float64Array) return takeFloats(column, rows) as Kind;
  if (column instanceof Uint32Array) return takeWords(column, rows) as Kind;
  const taken = allocateLike<Numbers>(column, rows.length);
  for (let i = 0; i < rows.length; i++) taken[i] = column[rows[i]];
  return taken as Kind;
}

function slice(column: Column, start: number, end: number): Column {
  if (!isText(column)) return column.subarray(start, end);
  const own = column.offsets.subarray(start, end + 1);
  const [base] = own;
  const offsets = base === 0 ? own : shifted(own, -base);
  return { offsets, bytes: column.bytes.subarray(base, column.offsets[end]) };
}

function concatText(columns: TextColumn[], rows: number): TextColumn {
  const offsets = new Uint32Array(rows + 1);
  const bytes = allocateText(sum(columns.map(({ bytes }) => bytes.length)));
  let row = 0;
  for (const column of columns) {
    const base = offsets[row];
    bytes.set(column.bytes, base);
    offsets.set(base === 0 ? column.offsets : shifted(column.offsets, base), row);
    row += lengthOf(column);
  }
  return { offsets, bytes };
}

/** Joins one or more columns. The result may be one of them, so treat it as read-only. */
export function concat<Kind extends Column>(columns: Kind[]): Kind {
  const filled = columns.filter((column) => lengthOf(column) > 0);
  if (filled.length <= 1) return filled[0] ?? columns[0];
  const rows = sum(filled.map(lengthOf));
  if (isText(filled[0])) return concatText(filled as TextColumn[], rows) as Kind;
  const joined = allocateLike<Numbers>(filled[0], rows);
  let at = 0;
  for (const column of filled as Numbers[]) {
    joined.set(column, at);
    at += column.length;
  }
  return joined as Kind;
}

function mapColumns<Rows extends Frame>(
  frame: Rows,
  change: (column: Column, name: string) => Column,
): Rows {
  const changed: Frame = {};
  for (const [name, column] of Object.entries(frame)) {
    if (column !== undefined) changed[name] = change(column, name);
  }
  return changed as Rows;
}

export function takeRows<Rows extends Frame>(frame: Rows, rows: Uint32Array): Rows {
  return mapColumns(frame, (column) => take(column, rows));
}

/** The range is clipped to the rows that there are. */
export function sliceRows<Rows extends Frame>(frame: Rows, start: number, end: number): Rows {
  const clip = (row: number): number => Math.max(0, Math.min(row, rowCount(frame)));
  return mapColumns(frame, (column) => slice(column, clip(start), clip(Math.max(start, end))));
}

export function concatRows<Rows extends Frame>(frames: Rows[]): Rows {
  return mapColumns(frames[0], (_, name) => concat(frames.map((frame) => frame[name] as Column)));
}
