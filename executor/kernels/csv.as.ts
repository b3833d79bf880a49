import { f64At, u32At } from './arrays.as';
import { writeFinite } from './floats.as';

const LF: u32 = 0x0a;
const SPACE: u32 = 0x20;
const QUOTE: u32 = 0x22;
const HASH: u32 = 0x23;
const PERCENT: u32 = 0x25;
const APOSTROPHE: u32 = 0x27;
const COMMA: u32 = 0x2c;
const SEMICOLON: u32 = 0x3b;
const COLUMN_BYTES: u32 = 12;

/** Addresses. A column of numbers has only `values`. */
@unmanaged
class Column {
  /** Floats, or a text column's offsets. */
  values: u32;
  bytes: u32;
  /** For each row, whether its text gets an apostrophe. */
  escapes: u32;
}

/** One bit for each byte that needs quotes wherever it stands. */
// @inline
function specialIn(bytes: v128): u32 {
  const separator = v128.or(
    i8x16.eq(bytes, i8x16.splat(<i8>COMMA)),
    i8x16.eq(bytes, i8x16.splat(<i8>SEMICOLON)),
  );
  const control = i8x16.lt_u(bytes, i8x16.splat(<i8>SPACE));
  return i8x16.bitmask(v128.or(v128.or(separator, control), i8x16.eq(bytes, i8x16.splat(0x22))));
}

/**
 * Copies a text unless it needs quotes. That is more often than the RFC asks: readers trim spaces,
 * skip comment lines and split at tabs or `;`.
 */
// @inline
function copyPlain(to: u32, text: u32, length: u32): bool {
  for (let at: u32 = 0; at < length; at += 16) {
    const bytes = v128.load(text + at);
    if (ctz(specialIn(bytes)) < min(length - at, 16)) return false;
    v128.store(to + at, bytes);
  }
  const first = <u32>load<u8>(text);
  const oddStart = first == SPACE || first == HASH || first == PERCENT;
  return length == 0 || !(oddStart || load<u8>(text + length - 1) == SPACE);
}

/** Returns the end of the cell. */
// @inline
function writeText(to: u32, text: u32, length: u32, escape: u32): u32 {
  store<u8>(to, APOSTROPHE);
  if (copyPlain(to + escape, text, length)) return to + escape + length;
  store<u8>(to, QUOTE);
  store<u8>(to + 1, APOSTROPHE);
  to += 1 + escape;
  for (let at: u32 = 0; at < length; at++) {
    const byte = <u32>load<u8>(text + at);
    if (byte == QUOTE) store<u8>(to++, QUOTE);
    store<u8>(to++, byte);
  }
  store<u8>(to, QUOTE);
  return to + 1;
}

/** Returns how many bytes it wrote. */
export function writeCsvRows(columns: u32, width: u32, rows: u32, powers: u32, out: u32): u32 {
  let to = out;
  // Ranked scores often tie, and copying a fraction's digits is quicker than finding them.
  let fraction: f64 = NaN;
  let digits: u32 = 0;
  let digitCount: u32 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    for (let index: u32 = 0; index < width; index++) {
      const column = changetype<Column>(columns + index * COLUMN_BYTES);
      if (column.bytes) {
        const start = u32At(column.values, row);
        const length = u32At(column.values, row + 1) - start;
        to = writeText(to, column.bytes + start, length, load<u8>(column.escapes + row));
      } else {
        const value = f64At(column.values, row);
        if (value == fraction) {
          // Both halves are read first, as the stores may cover them. Like `writeFinite`, it overruns.
          const rest = v128.load(digits, 16);
          v128.store(to, v128.load(digits));
          v128.store(to, rest, 16);
          to += digitCount;
        } else if (isFinite(value)) {
          const length = writeFinite(to, value, powers);
          if (value != floor(value)) {
            fraction = value;
            digits = to;
            digitCount = length;
          }
          to += length;
        }
      }
      store<u8>(to++, index + 1 == width ? LF : COMMA);
    }
  }
  return to - out;
}
