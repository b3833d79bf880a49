// Ids order numerically when all are plain integers, and otherwise by their bytes.
import { RadixSorter } from './radix-sort.ts';
import { sequence } from './rows.ts';
import type { TextColumn } from './text-column.ts';

const MINUS = 45;
const ZERO = 48;
const PAUSE_IDS = 2 ** 18;
const WINDOW = 256;
const SHORT_DIGITS = 9;
const NOT_NEGATIVE = 2 ** 20;
const LONG_INTEGER = NOT_NEGATIVE + 10 ** SHORT_DIGITS;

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

/** Orders short integers completely, and the others by sign and length. */
function magnitudeKey(ids: TextColumn, row: number): number {
  const length = signedLength(ids, row);
  if (length < 0) return NOT_NEGATIVE + length;
  if (length > SHORT_DIGITS) return LONG_INTEGER + length;
  let value = 0;
  for (let at = ids.offsets[row], end = at + length; at < end; at++) {
    value = value * 10 + ids.bytes[at] - ZERO;
  }
  return NOT_NEGATIVE + value;
}

/** Four bytes from `depth` on. No id holds a NUL, so padding with zeros keeps the order. */
function wordKey({ offsets, bytes }: TextColumn, row: number, depth: number): number {
  const at = offsets[row] + depth;
  const end = offsets[row + 1];
  let word = 0;
  for (let i = at; i < at + 4; i++) word = (word << 8) | (i < end ? bytes[i] : 0);
  return word;
}

export interface SortedIds {
  /** Rows in id order. Equal ids keep their order. */
  order: Uint32Array;
  /** 1 at each position of `order` whose id equals the one before. */
  repeats: Uint8Array;
}

/** A most-significant-word radix sort, which reads only as much of an id as tells it apart. */
class IdSorter implements SortedIds {
  readonly order: Uint32Array;
  readonly repeats: Uint8Array;
  readonly #ids: TextColumn;
  readonly #numeric: boolean;
  readonly #keys: Uint32Array;
  readonly #radix = new RadixSorter();
  /** Start, end and depth of each group that is still tied. Depth -1 is an integer's magnitude. */
  readonly #tied: number[] = [];

  constructor(ids: TextColumn, numeric: boolean) {
    this.#ids = ids;
    this.#numeric = numeric;
    this.order = sequence(ids.offsets.length - 1);
    this.repeats = new Uint8Array(this.order.length);
    this.#keys = new Uint32Array(this.order.length);
  }

  /** Yields after about every `PAUSE_IDS` ids. */
  *sort(): Generator<void> {
    const tied = this.#tied;
    this.#refine(0, this.order.length, this.#numeric ? -1 : 0);
    for (let work = this.order.length; tied.length > 0;) {
      if (work >= PAUSE_IDS) yield;
      const depth = tied.pop() as number;
      const end = tied.pop() as number;
      const start = tied.pop() as number;
      this.#refine(start, end, depth);
      work = (work >= PAUSE_IDS ? 0 : work) + end - start;
    }
  }

  #refine(start: number, end: number, depth: number): void {
    if (end - start < 2) return;
    const [ids, keys, order] = [this.#ids, this.#keys, this.order];
    if (depth < 0) {
      for (let i = start; i < end; i++) keys[i] = magnitudeKey(ids, order[i]);
    } else {
      const inversion = this.#numeric && signedLength(ids, order[start]) < 0 ? -1 : 0;
      for (let first = start; first < end; first += WINDOW) {
        const last = Math.min(end, first + WINDOW);
        // The ids lie all over memory. Loops this short fetch them with their cache misses overlapped.
        for (let i = first; i < last; i++) keys[i] = ids.offsets[order[i]];
        for (let i = first; i < last; i++) keys[i] = ids.bytes[keys[i]];
        for (let i = first; i < last; i++) keys[i] = wordKey(ids, order[i], depth) ^ inversion;
      }
    }
    this.#radix.sort(keys, order, start, end);
    for (let first = start, next = start + 1; first < end; first = next++) {
      while (next < end && keys[next] === keys[first]) next++;
      if (next - first > 1) this.#settle(first, next, depth);
    }
  }

  /** Marks a group with one key as repeats of one id, or queues it for the next word. */
  #settle(start: number, end: number, depth: number): void {
    const key = this.#keys[start];
    const isWholeId = depth < 0 && key >= NOT_NEGATIVE && key < LONG_INTEGER;
    let same = start + 1;
    const [ids, order] = [this.#ids, this.order];
    while (same < end && (isWholeId || compareBytes(ids, order[start], ids, order[same]) === 0)) {
      same++;
    }
    if (same < end) this.#tied.push(start, end, depth < 0 ? 0 : depth + 4);
    else for (let i = start + 1; i < end; i++) this.repeats[i] = 1;
  }
}

export async function sortIds(
  ids: TextColumn,
  numeric: boolean,
  yieldNow?: () => Promise<void>,
): Promise<SortedIds> {
  const sorter = new IdSorter(ids, numeric);
  const steps = sorter.sort();
  while (!steps.next().done) await yieldNow?.();
  return { order: sorter.order, repeats: sorter.repeats };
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
