// An id of up to eight digits has a key that orders as it does: twice its value, plus its kind.
import { setU32, u32At } from './arrays.as';
import { NOT_SMALL, smallInteger, writeSmallInteger } from './decimal.as';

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
    store<u8>(kinds + i, key & 1);
    end += writeSmallInteger(<u32>bytes + end, key >> 1);
  }
  setU32(offsets, count, end);
}
