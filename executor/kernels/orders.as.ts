// Each takes the `area` of a `radixSort` with room for exactly `count` keys, and leaves the rows in
// its second array.
import { setU32, u32At } from './arrays.as';
import { radixSort } from './sort.as';

function numberRows(rows: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) setU32(rows, i, i);
}

/** Sorts by only as many bits as the keys use, and not at all if they are in order. */
function sortKeys(area: usize, count: u32): void {
  let usedBits: u32 = 0;
  let descents: u32 = 0;
  for (let i: u32 = 0, before: u32 = 0; i < count; i++) {
    const key = u32At(area, i);
    usedBits |= key;
    descents |= u32(key < before);
    before = key;
  }
  if (descents) radixSort(area, count, count, 32 - clz(usedBits));
}

/** The keys come in the first array, and are sorted there. */
export function sortRising(area: usize, count: u32): void {
  numberRows(area + (count << 2), count);
  sortKeys(area, count);
}

export function sortFalling(floats: usize, area: usize, count: u32): void {
  const rows = area + (count << 2);
  numberRows(rows, count);
  for (let shift: u64 = 0; shift < 64; shift += 32) {
    for (let i: u32 = 0; i < count; i++) {
      const bits = load<i64>(floats + (u32At(rows, i) << 3));
      // Inverting a positive float's bits, all but the sign, makes larger values sort first.
      setU32(area, i, u32((bits < 0 ? bits : bits ^ i64.MAX_VALUE) >> shift));
    }
    sortKeys(area, count);
  }
}

/** Leaves the distinct keys in the first array and each row's position among them in the third. */
export function findDistinct(area: usize, count: u32): u32 {
  if (count == 0) return 0;
  sortRising(area, count);
  const rows = area + (count << 2);
  const positions = rows + (count << 2);
  let last: u32 = 0;
  for (let i: u32 = 0, before = u32At(area, 0); i < count; i++) {
    const key = u32At(area, i);
    last += u32(key != before);
    setU32(area, last, key);
    setU32(positions, u32At(rows, i), last);
    before = key;
  }
  return last + 1;
}
