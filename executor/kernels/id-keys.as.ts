// An id of up to eight digits has a key that orders as it does: twice its value, plus its kind.
import { setU32, u32At } from './arrays.as';
import { NOT_SMALL, smallInteger, writeSmallInteger } from './decimal.as';

const NO_KEY: u32 = u32.MAX_VALUE;
const NO_KIND: u32 = 2;

/** False at the first id that has no key. `kinds` is 0 if there are none. */
export function readIdKeys(
  offsets: usize,
  bytes: usize,
  kinds: usize,
  count: u32,
  keys: usize,
): bool {
  for (let i: u32 = 0; i < count; i++) {
    const start = u32At(offsets, i);
    const length = u32At(offsets, i + 1) - start;
    const value = length ? smallInteger(<u32>bytes + start, length) : NOT_SMALL;
    if (value == NOT_SMALL) return false;
    setU32(keys, i, (value << 1) | (kinds ? <u32>load<u8>(kinds + i) : 0));
  }
  return true;
}

/** `bytes` needs room for eight to an id. */
export function writeIdKeys(
  offsets: usize,
  bytes: usize,
  kinds: usize,
  count: u32,
  keys: usize,
): void {
  let end: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const key = u32At(keys, i);
    setU32(offsets, i, end);
    store<u8>(kinds + i, key == NO_KEY ? NO_KIND : key & 1);
    if (key != NO_KEY) end += writeSmallInteger(<u32>bytes + end, key >> 1);
  }
  setU32(offsets, count, end);
}

// A set of keys is a bit for each in `words`, of 64 bits. `before` counts the members before each.

/** Returns the largest of the keys. */
export function addKeys(words: usize, keys: usize, count: u32): u32 {
  let largest: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const key = u32At(keys, i);
    const at = words + ((key >> 6) << 3);
    store<u64>(at, load<u64>(at) | (u64(1) << u64(key)));
    largest = max(largest, key);
  }
  return largest;
}

export function countKeys(words: usize, before: usize, length: u32): void {
  for (let word: u32 = 0; word < length; word++) {
    setU32(before, word + 1, u32At(before, word) + <u32>popcnt(load<u64>(words + (word << 3))));
  }
}

/** Overwrites each key with how many members are below it. */
export function rankKeys(words: usize, before: usize, keys: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    const key = u32At(keys, i);
    const below = load<u64>(words + ((key >> 6) << 3)) & ~(u64.MAX_VALUE << u64(key));
    setU32(keys, i, u32At(before, key >> 6) + <u32>popcnt(below));
  }
}

/** Overwrites rising ranks, none of which lies before `word`, with the members that have them. */
export function selectKeys(words: usize, before: usize, ranks: usize, count: u32, word: u32): void {
  let bits = load<u64>(words + (word << 3));
  let passed = u32At(before, word);
  for (let i: u32 = 0; i < count; i++) {
    const rank = u32At(ranks, i);
    while (u32At(before, word + 1) <= rank) {
      bits = load<u64>(words + (++word << 3));
      passed = u32At(before, word);
    }
    for (; passed < rank; passed++) bits &= bits - 1;
    setU32(ranks, i, (word << 6) + <u32>ctz(bits));
  }
}
