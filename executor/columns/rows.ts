/** `first`, `first + 1`, ... */
export function sequence(length: number, first = 0): Uint32Array {
  const numbers = new Uint32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = first + i;
  return numbers;
}

/** A copy with `amount` added to each. */
export function shifted(numbers: Uint32Array, amount: number): Uint32Array {
  const moved = new Uint32Array(numbers.length);
  for (let i = 0, step = amount | 0; i < numbers.length; i++) moved[i] = numbers[i] + step;
  return moved;
}

export function rowsWhere(count: number, holds: (row: number) => boolean): Uint32Array {
  const rows = new Uint32Array(count);
  let found = 0;
  for (let row = 0; row < count; row++) if (holds(row)) rows[found++] = row;
  return rows.subarray(0, found);
}

export function sum(numbers: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < numbers.length; i++) total += numbers[i];
  return total;
}

/** Where each of some consecutive ranges starts, followed by where the last one ends. */
export function startsOf(lengths: number[]): number[] {
  const starts = [0];
  for (const length of lengths) starts.push(starts[starts.length - 1] + length);
  return starts;
}

/** Which of the ranges given by `startsOf` holds a position. */
export function rangeOf(starts: ArrayLike<number>, position: number): number {
  let low = 0;
  for (let size = starts.length - 1; size > 1; size -= size >>> 1) {
    // Arithmetic in place of a branch, which scattered positions would defeat.
    low += (size >>> 1) * Number(starts[low + (size >>> 1)] <= position);
  }
  return low;
}

/** Cuts rising numbers into runs: those below each rising limit, and then the rest. */
export function cutBefore(numbers: Uint32Array, limits: number[]): Uint32Array[] {
  let start = 0;
  return [...limits, Infinity].map((limit) => {
    const first = start;
    for (let end = numbers.length; start < end;) {
      const middle = (start + end) >>> 1;
      if (numbers[middle] < limit) start = middle + 1;
      else end = middle;
    }
    return numbers.subarray(first, start);
  });
}

/** The rows of each group, in their order. */
export function groupRows(
  count: number,
  groups: number,
  groupOf: (row: number) => number,
): Uint32Array[] {
  if (groups === 1) return [sequence(count)];
  const chosen = groups > 2 ** 16 ? new Uint32Array(count) : new Uint16Array(count);
  const sizes = new Uint32Array(groups);
  for (let row = 0; row < count; row++) sizes[(chosen[row] = groupOf(row))]++;
  const starts = startsOf([...sizes]);
  const next = Uint32Array.from(starts);
  const rows = new Uint32Array(count);
  for (let row = 0; row < count; row++) rows[next[chosen[row]]++] = row;
  return Array.from(sizes, (_, group) => rows.subarray(starts[group], starts[group + 1]));
}

/** A list of 32-bit numbers whose length is not known in advance. */
export class GrowingList {
  #items = new Uint32Array(256);
  length = 0;

  push(item: number): void {
    if (this.length === this.#items.length) {
      const larger = new Uint32Array(this.length * 2);
      larger.set(this.#items);
      this.#items = larger;
    }
    this.#items[this.length++] = item;
  }

  finish(): Uint32Array {
    return this.#items.subarray(0, this.length);
  }
}

/** Overwrites each number with the total up to and including it. */
export function accumulate(numbers: Uint32Array): Uint32Array {
  for (let i = 1; i < numbers.length; i++) numbers[i] += numbers[i - 1];
  return numbers;
}

export type Extremes = [least: number, most: number];

/** Of the finite numbers. Without any, the least is above the most. */
export function extremesOf(numbers: ArrayLike<number>): Extremes {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < numbers.length; i++) {
    if (!Number.isFinite(numbers[i])) continue;
    least = Math.min(least, numbers[i]);
    most = Math.max(most, numbers[i]);
  }
  return [least, most];
}

export const joinExtremes = (parts: Extremes[]): Extremes => extremesOf(parts.flat());
