import { isText, sliceRows, type Column, type Numbers } from '../../columns/frame.ts';
import { sum } from '../../columns/rows.ts';
import { textAt, textColumn, type TextColumn } from '../../columns/text-column.ts';
import { powersOfTen } from '../../kernels/powers-of-ten.ts';
import { scratchpad } from '../../kernels/workspace.ts';
import type { EncodedPart, TablePart } from '../table-part.ts';
import { FORMULA_STARTS, isFormula } from './formulas.ts';

/** Rows are encoded in windows of at most this many bytes, or of one row. */
const WINDOW_BYTES = 2 * 2 ** 20;
/** The most that a cell takes beside its text: a float and a comma. */
const CELL_BYTES = 26;

/** RFC 4180 in UTF-8, with LF line ends. */
export function encodeCsv(
  { rows, columns }: TablePart,
  escapeFormulas: boolean,
  header = true,
): EncodedPart {
  const encoded: EncodedPart = { body: [], escapedFormulas: 0 };
  const markEscapes = (texts: TextColumn, marks: Uint8Array): void => {
    if (escapeFormulas) encoded.escapedFormulas += markFormulas(texts, marks);
  };

  function encode(cells: Column[], first: number, end: number): void {
    const texts = cells.filter(isText).map(({ offsets }) => offsets[end] - offsets[first]);
    const room = 2 * sum(texts) + (end - first) * cells.length * CELL_BYTES;
    if (room > WINDOW_BYTES && end - first > 1) {
      const middle = (first + end) >>> 1;
      encode(cells, first, middle);
      encode(cells, middle, end);
    } else {
      const window = cells.map((column) => sliceRows({ column }, first, end).column);
      encoded.body.push(encodeWindow(window, end - first, room, markEscapes));
    }
  }

  const names = columns.map(({ name }) => textColumn([name]));
  if (header) encode(names, 0, 1);
  encode(
    columns.map(({ values }) => values),
    0,
    rows,
  );
  return encoded;
}

function nextSuspect({ offsets, bytes }: TextColumn, row: number): number {
  const [starts, rows] = [FORMULA_STARTS, offsets.length - 1];
  while (row < rows && starts[bytes[offsets[row]]] !== 1) row++;
  return row;
}

/** Returns how many it marked. */
function markFormulas(texts: TextColumn, marks: Uint8Array): number {
  let marked = 0;
  for (let row = 0; (row = nextSuspect(texts, row)) < marks.length; row++) {
    if (!isFormula(textAt(texts, row))) continue;
    marks[row] = 1;
    marked++;
  }
  return marked;
}

function encodeWindow(
  cells: Column[],
  rows: number,
  room: number,
  markEscapes: (texts: TextColumn, marks: Uint8Array) => void,
): Uint8Array {
  const texts = cells.filter(isText);
  const { columns, powers, numbers, offsets, escapes, bytes, out, run } = scratchpad({
    columns: [Uint32Array, 3 * cells.length],
    powers: [Uint32Array, powersOfTen().length],
    numbers: [Float64Array, (cells.length - texts.length) * rows],
    offsets: [Uint32Array, texts.length * (rows + 1)],
    escapes: [Uint8Array, texts.length * rows],
    bytes: [Uint8Array, sum(texts.map((column) => column.bytes.length))],
    out: [Uint8Array, room],
  });
  powers.set(powersOfTen());
  const [putNumbers, putOffsets, putBytes] = [filler(numbers), filler(offsets), filler(bytes)];
  escapes.fill(0);
  let marked = 0;
  const addresses = cells.flatMap((column) => {
    if (!isText(column)) return [putNumbers(column), 0, 0];
    const marks = escapes.subarray(marked, (marked += rows));
    markEscapes(column, marks);
    return [putOffsets(column.offsets), putBytes(column.bytes), marks.byteOffset];
  });
  columns.set(addresses);
  return out.slice(0, run('writeCsvRows', columns, cells.length, rows, powers, out));
}

/** Copies arrays one after another into a larger one, and returns the address of each. */
function filler(whole: Numbers): (piece: Numbers) => number {
  let used = 0;
  return (piece) => {
    const part = whole.subarray(used, (used += piece.length));
    part.set(piece);
    return part.byteOffset;
  };
}
