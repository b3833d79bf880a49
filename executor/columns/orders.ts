import { scratchpad, sortArea } from '../kernels/workspace.ts';
import { BitSet } from './bit-set.ts';
import { take } from './frame.ts';
import { sum } from './rows.ts';

/** About this many rows sort within the cache. */
const BUCKET_ROWS = 2 ** 16;
/** Rows are put into buckets by a float's sign, its exponent and the six bits after. */
const LEADING_BITS = 18;

/** The rows in rising order of key; equal keys keep their order. */
export function risingOrder(keys: Uint32Array): Uint32Array {
  const count = keys.length;
  const { area, run } = scratchpad({ area: [Uint32Array, sortArea(count)] });
  area.set(keys);
  run('sortRising', area, count);
  return area.slice(count, 2 * count);
}

function sortFalling(values: Float64Array | Uint32Array): Uint32Array {
  const count = values.length;
  const { floats, area, run } = scratchpad({
    floats: [Float64Array, count],
    area: [Uint32Array, sortArea(count)],
  });
  floats.set(values);
  run('sortFalling', floats, area, count);
  return area.slice(count, 2 * count);
}

/** For each row, a number that never falls where the value does, as in the kernel's order. */
function leadingBits(floats: Float64Array, into: Uint32Array): void {
  const words = new Int32Array(floats.buffer, floats.byteOffset, 2 * floats.length);
  for (let i = 0; i < floats.length; i++) {
    const high = words[2 * i + 1];
    into[i] = (high < 0 ? high : high ^ 0x7fffffff) >>> (32 - LEADING_BITS);
  }
}

// Each long loop has a function of its own, which V8 compiles once and for all.
function countKeys(keys: Uint32Array, counts: Uint32Array): void {
  for (let i = 0; i < keys.length; i++) counts[keys[i]]++;
}

function placeRows(
  keys: Uint32Array,
  first: number,
  bucketOf: Uint32Array,
  next: Uint32Array,
  rows: Uint32Array,
): void {
  for (let i = 0; i < keys.length; i++) rows[next[bucketOf[keys[i]]]++] = first + i;
}

/** The rows in buckets of falling values, and where each bucket ends. */
function bucketsOf(values: Float64Array | Uint32Array): { rows: Uint32Array; ends: number[] } {
  const [floats, keys] = [new Float64Array(BUCKET_ROWS), new Uint32Array(BUCKET_ROWS)];
  const keysFrom = (first: number): Uint32Array => {
    const some = values.subarray(first, first + BUCKET_ROWS);
    floats.set(some);
    leadingBits(floats, keys);
    return keys.subarray(0, some.length);
  };
  const bucketOf = new Uint32Array(2 ** LEADING_BITS);
  for (let first = 0; first < values.length; first += BUCKET_ROWS) {
    countKeys(keysFrom(first), bucketOf);
  }
  const starts = [0];
  for (let key = 0, passed = 0; key < bucketOf.length; key++) {
    const [count, start] = [bucketOf[key], starts[starts.length - 1]];
    if (passed > start && passed + count - start > BUCKET_ROWS) starts.push(passed);
    bucketOf[key] = starts.length - 1;
    passed += count;
  }
  const [rows, next] = [new Uint32Array(values.length), Uint32Array.from(starts)];
  for (let first = 0; first < values.length; first += BUCKET_ROWS) {
    placeRows(keysFrom(first), first, bucketOf, next, rows);
  }
  return { rows, ends: [...next] };
}

function allEqual(values: Float64Array | Uint32Array, rows: Uint32Array): boolean {
  const value = values[rows[0]];
  for (let i = 1; i < rows.length; i++) if (values[rows[i]] !== value) return false;
  return true;
}

/** The rows in falling order of value; equal values keep their order. */
export function fallingOrder(values: Float64Array | Uint32Array): Uint32Array {
  if (values.length <= 2 * BUCKET_ROWS) return sortFalling(values);
  const { rows, ends } = bucketsOf(values);
  for (const [at, end] of ends.entries()) {
    const bucket = rows.subarray(ends[at - 1] ?? 0, end);
    if (!allEqual(values, bucket)) bucket.set(take(bucket, sortFalling(take(values, bucket))));
  }
  return rows;
}

/** The distinct numbers in rising order, and where in them each given number is. */
export function distinct(numbers: Uint32Array): { values: Uint32Array; positions: Uint32Array } {
  const count = numbers.length;
  const { area, run } = scratchpad({ area: [Uint32Array, sortArea(count)] });
  area.set(numbers);
  const found = run('findDistinct', area, count);
  return { values: area.slice(0, found), positions: area.slice(2 * count, 3 * count) };
}

function copyCapped(numbers: Uint32Array, most: number, into: Uint32Array): void {
  into.set(numbers);
  for (let i = 0; i < into.length; i++) if (into[i] > most) into[i] = most;
}

/**
 * Like `distinct`, with every number over `most` taken as that. Many go through a bit set, and
 * their positions are found only if they are asked for, which may be once.
 */
export function distinctBelow(
  numbers: Uint32Array[],
  most: number,
): { values: Uint32Array; positions(): Uint32Array } {
  const capped = new Uint32Array(sum(numbers.map(({ length }) => length)));
  let filled = 0;
  for (const some of numbers)
    copyCapped(some, most, capped.subarray(filled, (filled += some.length)));
  if (capped.length < most / 256) {
    const { values, positions } = distinct(capped);
    return { values, positions: () => positions };
  }
  const set = new BitSet(most + 1);
  set.addAll(capped);
  return { values: set.members(), positions: () => set.replaceByPositions(capped) };
}

function nextAbove(values: Float64Array | Uint32Array, row: number, floor: number): number {
  while (row < values.length && values[row] <= floor) row++;
  return row;
}

/** The first `count` rows of `fallingOrder` among those that `fits`, without sorting them all. */
export function topRows(
  values: Float64Array | Uint32Array,
  count: number,
  fits?: (row: number) => boolean,
): Uint32Array {
  let best: number[] = [];
  let floor = -Infinity;
  const trim = (): void => {
    best = best.sort((a, b) => values[b] - values[a] || a - b).slice(0, count);
    if (best.length === count) floor = values[best[count - 1]];
  };
  for (let row = 0; (row = nextAbove(values, row, floor)) < values.length; row++) {
    if (fits !== undefined && !fits(row)) continue;
    if (best.push(row) >= 2 * count + 64) trim();
  }
  trim();
  return Uint32Array.from(best);
}
