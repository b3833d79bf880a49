import { bump, countsToStarts, setU32, u32At } from './arrays.as';

/** `keys` and `spare` each hold `count` keys, and their payload from `half` bytes further on. */
function scatter(
  keys: usize,
  spare: usize,
  half: usize,
  count: u32,
  next: usize,
  shift: u32,
  mask: u32,
): void {
  for (let i: u32 = 0; i < count; i++) {
    const key = u32At(keys, i);
    const payload = u32At(keys + half, i);
    const at = bump(next, (key >> shift) & mask);
    setU32(spare, at, key);
    setU32(spare + half, at, payload);
  }
}

/**
 * A stable least-significant-digit sort of keys that fit in `bits` bits. `area` has four arrays of
 * `room` numbers, of which the first two are the keys and their payload, and then 4,096 counters.
 */
export function radixSort(area: usize, room: u32, count: u32, bits: u32): void {
  const widest: u32 = count < 1 << 12 ? 8 : count < 1 << 17 ? 11 : 12;
  const passes = (bits + widest - 1) / widest;
  const digitBits = (bits + passes - 1) / passes;
  const mask: u32 = (1 << digitBits) - 1;
  const half = (<usize>room) << 2;
  const next = area + 4 * half;
  let keys = area;
  let spare = area + 2 * half;
  for (let shift: u32 = 0; shift < bits; shift += digitBits) {
    memory.fill(next, 0, (mask + 1) << 2);
    for (let i: u32 = 0; i < count; i++) bump(next, (u32At(keys, i) >> shift) & mask);
    if (u32At(next, (u32At(keys, 0) >> shift) & mask) == count) continue;
    countsToStarts(next, mask + 1);
    scatter(keys, spare, half, count, next, shift, mask);
    const sorted = spare;
    spare = keys;
    keys = sorted;
  }
  if (keys == area) return;
  memory.copy(area, keys, count << 2);
  memory.copy(area + half, keys + half, count << 2);
}
