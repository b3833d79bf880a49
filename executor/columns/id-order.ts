// Ids order numerically when all are plain integers, and otherwise by their bytes.
import type { TextColumn } from './text-column.ts';

const MINUS = 45;
const ZERO = 48;

/** As an integer is printed: `-5` and `0`, but not `007`, `+5` or `-0`. */
function isPlainInteger({ offsets, bytes }: TextColumn, row: number): boolean {
  const end = offsets[row + 1];
  const first = bytes[offsets[row]] === MINUS ? offsets[row] + 1 : offsets[row];
  if (first >= end || (bytes[first] === ZERO && end - offsets[row] > 1)) return false;
  for (let at = first; at < end; at++) if ((bytes[at] - ZERO) >>> 0 > 9) return false;
  return true;
}

export function allPlainIntegers(ids: TextColumn): boolean {
  for (let row = 0; row + 1 < ids.offsets.length; row++) {
    if (!isPlainInteger(ids, row)) return false;
  }
  return true;
}

function compareBytes(a: TextColumn, rowA: number, b: TextColumn, rowB: number): number {
  let atA = a.offsets[rowA];
  let atB = b.offsets[rowB];
  const lengthA = a.offsets[rowA + 1] - atA;
  const lengthB = b.offsets[rowB + 1] - atB;
  for (let left = Math.min(lengthA, lengthB); left > 0; left--) {
    const difference = a.bytes[atA++] - b.bytes[atB++];
    if (difference !== 0) return difference;
  }
  return lengthA - lengthB;
}

function signedLength({ offsets, bytes }: TextColumn, row: number): number {
  const length = offsets[row + 1] - offsets[row];
  return bytes[offsets[row]] === MINUS ? -length : length;
}

function compareIntegers(a: TextColumn, rowA: number, b: TextColumn, rowB: number): number {
  const length = signedLength(a, rowA);
  return length - signedLength(b, rowB) || Math.sign(length) * compareBytes(a, rowA, b, rowB);
}

export type IdComparison = (a: TextColumn, rowA: number, b: TextColumn, rowB: number) => number;

export function idComparison(numeric: boolean): IdComparison {
  return numeric ? compareIntegers : compareBytes;
}

/** How many of the sorted ids come before the given one. */
export function countBefore(
  sorted: TextColumn,
  ids: TextColumn,
  row: number,
  compare: IdComparison,
): number {
  let low = 0;
  let high = sorted.offsets.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compare(sorted, middle, ids, row) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many of them come before it or equal it. */
export function countThrough(
  sorted: TextColumn,
  ids: TextColumn,
  row: number,
  compare: IdComparison,
): number {
  let count = countBefore(sorted, ids, row, compare);
  while (count + 1 < sorted.offsets.length && compare(sorted, count, ids, row) === 0) count++;
  return count;
}
