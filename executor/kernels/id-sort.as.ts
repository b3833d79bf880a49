// Sorts ids by their bytes, eight at a time, and so reads only as much of each as tells it apart.
import { bump, countsToStarts, setU32, u32At } from './arrays.as';
import { MINUS } from './decimal.as';

/** An id on its way to its place. */
@unmanaged
class Entry {
  key: u64;
  row: u32;
  /** 1 once it is known to equal the id before it. */
  repeats: u32;
}

/** Entries that agree before `depth`. */
@unmanaged
class Group {
  start: u32;
  end: u32;
  /** The byte at which their keys begin. */
  depth: i32;
}

const ENTRY: u32 = 16;
const GROUP: u32 = 12;
const LOCATED: u32 = 256;
const FEW: u32 = 24;
const MAX_DIGIT_BITS: u32 = 16;
/** The depth of the key that orders integers by sign and length. */
const MAGNITUDE: i32 = -8;

let offsets: usize = 0;
let bytes: usize = 0;
let isNumeric = false;
let spare: u32 = 0;
let counters: usize = 0;
let stackTop: u32 = 0;

// @inline
function entry(at: u32): Entry {
  return changetype<Entry>(at);
}

// @inline
function textOf(row: u32): u32 {
  return <u32>bytes + u32At(offsets, row);
}

// @inline
function lengthOf(row: u32): u32 {
  return u32At(offsets, row + 1) - u32At(offsets, row);
}

// @inline
function push(start: u32, end: u32, depth: i32): void {
  const group = changetype<Group>(stackTop);
  group.start = start;
  group.end = end;
  group.depth = depth;
  stackTop += GROUP;
}

/** No id holds a NUL, so padding with zeros keeps the order. */
// @inline
function wordAt(row: u32, depth: i32): u64 {
  const left = <i32>lengthOf(row) - depth;
  if (left <= 0) return 0;
  const word = bswap<u64>(load<u64>(textOf(row) + depth));
  return left >= 8 ? word : word & ~(u64.MAX_VALUE >> u64(left << 3));
}

/** Where two texts first differ, from `at` on, or `limit`. */
// @inline
function firstDifference(left: u32, right: u32, at: u32, limit: u32): u32 {
  for (; at < limit; at += 16) {
    const unequal = i8x16.bitmask(i8x16.ne(v128.load(left + at), v128.load(right + at)));
    if (unequal) return min(limit, at + ctz(unequal));
  }
  return limit;
}

/** Marks entries that agree before `depth` as one id, or queues them from where they differ. */
function settle(start: u32, end: u32, depth: u32): void {
  const text = textOf(entry(start).row);
  const length = lengthOf(entry(start).row);
  let shared = length;
  let sameLengths = true;
  for (let at = start + ENTRY; at < end; at += ENTRY) {
    const row = entry(at).row;
    if (lengthOf(row) != length) sameLengths = false;
    shared = firstDifference(text, textOf(row), depth, min(shared, lengthOf(row)));
    if (shared <= depth && !(sameLengths && shared == length)) break;
  }
  if (sameLengths && shared == length) {
    for (let at = start + ENTRY; at < end; at += ENTRY) entry(at).repeats = 1;
    return;
  }
  const next = <i32>max(depth, shared);
  const inversion = isNumeric && load<u8>(text) == MINUS ? u64.MAX_VALUE : 0;
  let longest: u32 = 0;
  for (let at = start; at < end; at += ENTRY) {
    entry(at).key = wordAt(entry(at).row, next) ^ inversion;
    longest = max(longest, lengthOf(entry(at).row));
  }
  // Texts that differ only by NULs at their end are no ids, but must not hold up the sort for ever.
  if (longest > <u32>next) push(start, end, next);
}

function insertionSort(start: u32, end: u32, depth: i32): void {
  for (let next = start + ENTRY; next < end; next += ENTRY) {
    const moving = v128.load(next);
    const key = entry(next).key;
    let at = next;
    for (; at > start && entry(at - ENTRY).key > key; at -= ENTRY) {
      v128.store(at, v128.load(at - ENTRY));
    }
    v128.store(at, moving);
  }
  for (let first = start, next = start; first < end; first = next) {
    do next += ENTRY;
    while (next < end && entry(next).key == entry(first).key);
    if (next - first > ENTRY) settle(first, next, depth + 8);
  }
}

/** One pass of a radix sort, on the highest bits in which the keys differ. */
function split(start: u32, end: u32, depth: i32): void {
  let differing: u64 = 0;
  for (let at = start; at < end; at += ENTRY) differing |= entry(at).key ^ entry(start).key;
  if (!differing) {
    settle(start, end, depth + 8);
    return;
  }
  const usedBits = 64 - <u32>clz(differing);
  // Text fills few of a digit's values, so the digit is wider than the entries would call for.
  const bits = min(usedBits, min(MAX_DIGIT_BITS, 33 - clz((end - start) / ENTRY)));
  const shift = u64(usedBits - bits);
  const mask: u32 = (1 << bits) - 1;
  const next = counters;
  const to = spare;
  memory.fill(next, 0, (mask + 1) << 2);
  for (let at = start; at < end; at += ENTRY) bump(next, u32(entry(at).key >> shift) & mask);
  countsToStarts(next, mask + 1);
  for (let at = start; at < end; at += ENTRY) {
    v128.store(to + bump(next, u32(entry(at).key >> shift) & mask) * ENTRY, v128.load(at));
  }
  memory.copy(start, to, end - start);
  for (let first = start; first < end;) {
    const last = start + u32At(next, u32(entry(first).key >> shift) & mask) * ENTRY;
    if (last - first > ENTRY) push(first, last, depth);
    first = last;
  }
}

/**
 * Sorts `count` ids into `entries`. That and `spareEntries` need 16 bytes for each, `stack` 6 bytes
 * for each and 12 more, and `digits` 65,536 counters.
 */
export function sortIds(
  idOffsets: usize,
  idBytes: usize,
  count: u32,
  numeric: bool,
  entries: u32,
  spareEntries: u32,
  stack: u32,
  digits: usize,
): void {
  offsets = idOffsets;
  bytes = idBytes;
  isNumeric = numeric;
  spare = spareEntries;
  counters = digits;
  stackTop = stack;
  for (let row: u32 = 0; row < count; row++) {
    const one = entry(entries + row * ENTRY);
    const length = <i32>lengthOf(row);
    if (!numeric) one.key = wordAt(row, 0);
    else one.key = u64(u32((load<u8>(textOf(row)) == MINUS ? -length : length) ^ i32.MIN_VALUE));
    one.row = row;
    one.repeats = 0;
  }
  push(entries, entries + count * ENTRY, numeric ? MAGNITUDE : 0);
  while (stackTop > stack) {
    const group = changetype<Group>((stackTop -= GROUP));
    if (group.end - group.start > FEW * ENTRY) split(group.start, group.end, group.depth);
    else insertionSort(group.start, group.end, group.depth);
  }
}

/**
 * Overwrites keys with where their texts begin and end, and brings those into the cache. They lie
 * all over memory, and loops this short overlap their misses.
 */
function locate(start: u32, end: u32): void {
  for (let at = start; at < end; at += ENTRY) {
    entry(at).key = load<u64>(offsets + (entry(at).row << 2));
  }
  let sum: u32 = 0;
  for (let at = start; at < end; at += ENTRY) {
    sum += load<u8>(bytes + <u32>entry(at).key) + load<u8>(bytes + u32(entry(at).key >> 32));
  }
  // Keeps the loads from being optimised away.
  store<u32>(counters, sum);
}

/**
 * After `sortIds`, writes each distinct id and kind once, and for each row which of them it is.
 * Returns how many there are. `kinds` is 0 if there are none.
 */
export function listIds(
  entries: u32,
  count: u32,
  kinds: usize,
  newOffsets: usize,
  newBytes: usize,
  newKinds: usize,
  positions: usize,
): u32 {
  const end = entries + count * ENTRY;
  let located = entries;
  let listed: u32 = 0;
  let used: u32 = 0;
  for (let first = entries, next = entries; first < end; first = next) {
    if (first >= located) locate(first, (located = min(end, first + LOCATED * ENTRY)));
    // A bit for each kind that the text has.
    let seen: u32 = 0;
    do {
      seen |= 1 << (kinds ? <u32>load<u8>(kinds + entry(next).row) : 0);
      next += ENTRY;
    } while (next < end && entry(next).repeats);
    for (let at = first; at < next; at += ENTRY) {
      const row = entry(at).row;
      setU32(positions, row, listed + (seen == 3 ? <u32>load<u8>(kinds + row) : 0));
    }
    const from = <u32>entry(first).key;
    const length = u32(entry(first).key >> 32) - from;
    for (; seen; seen &= seen - 1) {
      for (let at: u32 = 0; at < length; at += 16) {
        v128.store(newBytes + used + at, v128.load(bytes + from + at));
      }
      store<u8>(newKinds + listed, ctz(seen));
      setU32(newOffsets, listed++, used);
      used += length;
    }
  }
  setU32(newOffsets, listed, used);
  return listed;
}
