/* eslint-disable no-loss-of-precision -- AssemblyScript has 64-bit integer literals */
// Numbers ids in order of first sight. Small integers index a direct table; any other id is found
// by linear probing in a table of (hash, entry address). Each id has one entry, which holds its
// number, its kind and length, and its text.
import {
  SMALL_LIMIT,
  smallInteger,
  writeInteger,
  writeSmallInteger,
} from '../../kernels/decimal.as';
import { TOKEN_BYTES, TOKENS } from './memory.as';

/** An id that waits to be looked up. */
@unmanaged
class Token {
  /** The offset in the direct table, or the hash. */
  key: u32;
  /** The length, with the kind in `KIND_BIT`; 0 for an id of the direct table. */
  shape: u32;
  start: u32;
  /** Keeps loads that only warm the cache from being optimised away. */
  warmed: u32;
}

const KIND_BIT: u32 = 15;
const LENGTH_MASK: u32 = (1 << KIND_BIT) - 1;
const ENTRY_SHAPE: u32 = 4;
const ENTRY_TEXT: u32 = 6;
const SLOT_BYTES: u32 = 8;
const SLOT_ENTRY: u32 = 4;
const MIX: u64 = 0x9e3779b97f4a7c15;

/** 1 in a two-kind graph, else 0. */
export let targetKind: u32 = 0;
let direct: u32 = 0;
let directIds: u32 = 0;
let directBytesUsed: u32 = 0;
let slots: u32 = 0;
let slotMask: u32 = 1023;
let entries: u32 = 0;
let entriesEnd: u32 = 0;
let ids: u32 = 0;
let hashedIds: u32 = 0;
let blockHasText = false;
/** Until the dictionary is opened, an id's number is its key, as in kernels/id-keys.as.ts. */
let keyed = true;
let missedKey = false;

export function useKeys(bipartite: bool): void {
  targetKind = bipartite ? 1 : 0;
  directIds = <u32>SMALL_LIMIT;
}

/** Whether the numbers of a scan are void, since one of its ids had no key. */
export function hasMissedKey(): bool {
  return missedKey;
}

export function openDictionary(
  directAt: u32,
  directLimit: u32,
  slotsAt: u32,
  entriesAt: u32,
): void {
  keyed = missedKey = false;
  direct = directAt;
  directIds = directLimit;
  slots = slotsAt;
  entries = entriesEnd = entriesAt;
}

export function idCount(): u32 {
  return ids;
}

export function hashedIdCount(): u32 {
  return hashedIds;
}

export function entryBytes(): u32 {
  return entriesEnd - entries;
}

// @inline
function hashOf(start: u32, length: u32, shape: u32): u32 {
  let hash = <u64>shape * MIX;
  for (; length > 8; start += 8, length -= 8) {
    hash = (hash ^ load<u64>(start)) * MIX;
    hash ^= hash >> 32;
  }
  hash = (hash ^ (load<u64>(start) << u64(64 - (length << 3)))) * MIX;
  return <u32>(((hash ^ (hash >> 32)) * MIX) >> 32);
}

// @inline
function setDirect(token: Token, value: u32, kind: u32): void {
  token.key = ((value << targetKind) | kind) << 2;
  token.shape = 0;
}

// @inline
export function setTextToken(at: u32, start: u32, length: u32, kind: u32): void {
  const token = changetype<Token>(at);
  const value = smallInteger(start, length);
  if (value < directIds) {
    setDirect(token, value, kind);
  } else {
    const shape = length | (kind << KIND_BIT);
    token.key = hashOf(start, length, shape);
    token.shape = shape;
    token.start = start;
    blockHasText = true;
  }
}

/** `digits` has room for the integer's text, should that be needed. */
export function setIntegerToken(at: u32, value: i64, digits: u32, kind: u32): void {
  if (<u64>value < <u64>directIds) setDirect(changetype<Token>(at), <u32>value, kind);
  else setTextToken(at, digits, writeInteger(digits, value), kind);
}

/** Writes the number of each token before `tokensEnd` to `out`, and returns where that ends. */
export function numberTokens(tokensEnd: u32, out: u32): u32 {
  if (keyed) return writeKeys(tokensEnd, out);
  if (blockHasText) warmCache(tokensEnd);
  else warmDirect(tokensEnd);
  blockHasText = false;
  const table = direct;
  for (let at = TOKENS; at < tokensEnd; at += TOKEN_BYTES, out += 4) {
    const token = changetype<Token>(at);
    if (token.shape) {
      store<u32>(out, hashedNumber(token));
    } else {
      const stored = load<u32>(table + token.key);
      store<u32>(out, stored ? stored - 1 : addDirect(token.key));
    }
  }
  return out;
}

function writeKeys(tokensEnd: u32, out: u32): u32 {
  const shift = targetKind + 1;
  let shapes: u32 = 0;
  for (let at = TOKENS; at < tokensEnd; at += TOKEN_BYTES, out += 4) {
    const token = changetype<Token>(at);
    shapes |= token.shape;
    store<u32>(out, token.key >> shift);
  }
  if (shapes) missedKey = true;
  return out;
}

/** WebAssembly has no prefetch, but loads that no branch waits for overlap just as well. */
function warmDirect(tokensEnd: u32): void {
  const table = direct;
  for (let at = TOKENS; at < tokensEnd; at += TOKEN_BYTES) {
    const token = changetype<Token>(at);
    token.warmed = load<u32>(table + token.key);
  }
}

function warmCache(tokensEnd: u32): void {
  const table = slots;
  const mask = slotMask;
  for (let at = TOKENS; at < tokensEnd; at += TOKEN_BYTES) {
    const token = changetype<Token>(at);
    token.warmed = load<u32>(table + (token.key & mask) * SLOT_BYTES, SLOT_ENTRY);
  }
  for (let at = TOKENS; at < tokensEnd; at += TOKEN_BYTES) {
    const token = changetype<Token>(at);
    const entry = token.warmed;
    token.warmed = load<u8>(entry) + load<u8>(entry + (token.shape & LENGTH_MASK), ENTRY_TEXT);
  }
}

// @inline
function sameText(left: u32, right: u32, length: u32): bool {
  let at: u32 = 0;
  let equal: u32;
  do {
    equal = ctz(~i8x16.bitmask(i8x16.eq(v128.load(left + at), v128.load(right + at))));
    at += equal;
  } while (equal == 16 && at < length);
  return at >= length;
}

// @inline
function hashedNumber(token: Token): u32 {
  let index = token.key;
  while (true) {
    const slot = slots + (index++ & slotMask) * SLOT_BYTES;
    const entry = load<u32>(slot, SLOT_ENTRY);
    if (!entry) return addHashed(token, slot);
    if (load<u32>(slot) != token.key || <u32>load<u16>(entry, ENTRY_SHAPE) != token.shape) continue;
    if (sameText(entry + ENTRY_TEXT, token.start, token.shape & LENGTH_MASK)) {
      return load<u32>(entry);
    }
  }
}

/** Completes the entry whose text was just written. */
function closeEntry(shape: u32): u32 {
  store<u32>(entriesEnd, ids);
  store<u16>(entriesEnd, shape, ENTRY_SHAPE);
  entriesEnd += ENTRY_TEXT + (shape & LENGTH_MASK);
  return ids++;
}

function addDirect(key: u32): u32 {
  const index = key >> 2;
  const length = writeSmallInteger(entriesEnd + ENTRY_TEXT, index >> targetKind);
  store<u32>(direct + key, ids + 1);
  directBytesUsed = max(directBytesUsed, key + 4);
  return closeEntry(length | ((index & targetKind) << KIND_BIT));
}

function addHashed(token: Token, slot: u32): u32 {
  for (let at: u32 = 0; at < (token.shape & LENGTH_MASK); at += 16) {
    v128.store(entriesEnd + at, v128.load(token.start + at), ENTRY_TEXT);
  }
  store<u32>(slot, token.key);
  store<u32>(slot, entriesEnd, SLOT_ENTRY);
  if (++hashedIds * 2 > slotMask) doubleSlots();
  return closeEntry(token.shape);
}

/** In place and in order: no second table, and no random access. */
function doubleSlots(): void {
  const oldSlots = slotMask + 1;
  slotMask = oldSlots * 2 - 1;
  // A run that wrapped round the old end lands just past it, and is then moved once more.
  for (let from: u32 = 0; from <= slotMask; from++) {
    const content = load<u64>(slots + from * SLOT_BYTES);
    if (!content && from >= oldSlots) return;
    if (!content) continue;
    store<u64>(slots + from * SLOT_BYTES, 0);
    let to = (<u32>content) & slotMask;
    while (load<u64>(slots + to * SLOT_BYTES)) to = (to + 1) & slotMask;
    store<u64>(slots + to * SLOT_BYTES, content);
  }
}

/**
 * Turns the entries into bare texts, and overwrites the slots with their offsets and then their
 * kinds. Only `clearDictionary` may follow.
 */
export function packDictionary(): void {
  const kinds = slots + (ids + 1) * 4;
  let entry = entries;
  let offset: u32 = 0;
  for (let id: u32 = 0; id < ids; id++) {
    const shape = <u32>load<u16>(entry, ENTRY_SHAPE);
    const length = shape & LENGTH_MASK;
    store<u32>(slots + id * 4, offset);
    store<u8>(kinds + id, shape >> KIND_BIT);
    moveDown(entries + offset, entry + ENTRY_TEXT, length);
    offset += length;
    entry += ENTRY_TEXT + length;
  }
  store<u32>(slots + ids * 4, offset);
}

/** `memory.copy` leaves WebAssembly, which costs more than a short text does. */
function moveDown(to: u32, from: u32, length: u32): void {
  if (from - to < 16) memory.copy(to, from, length);
  else for (let at: u32 = 0; at < length; at += 16) v128.store(to + at, v128.load(from + at));
}

export function clearDictionary(): void {
  memory.fill(slots, 0, max((slotMask + 1) * SLOT_BYTES, ids * 5 + 4));
  memory.fill(direct, 0, directBytesUsed);
  entriesEnd = entries;
  ids = hashedIds = directBytesUsed = 0;
}
