// A *pair* is 16 bytes: a node, and then its score.
import { f64At, setF64, setU32, u32At } from './arrays.as';

/** Up to this many pairs need room for a copy after them. */
const FEW: u32 = 40;

// @inline
export function nodeAt(pairs: usize, at: u32): u32 {
  return u32At(pairs, at << 2);
}

// @inline
export function valueAt(pairs: usize, at: u32): f64 {
  return f64At(pairs + 8, at << 1);
}

// @inline
export function setPair(pairs: usize, at: u32, node: u32, value: f64): void {
  setU32(pairs, at << 2, node);
  setF64(pairs + 8, at << 1, value);
}

// @inline
function beats(node: u32, score: f64, pairs: usize, at: u32): u32 {
  const other = valueAt(pairs, at);
  return u32(score > other) | (u32(score == other) & u32(node < nodeAt(pairs, at)));
}

/** Puts a pair at `at` or below it in a heap that has its worst first. */
function sink(heap: usize, length: u32, at: u32, node: u32, score: f64): void {
  for (let child: u32 = 2 * at + 1; child < length; child = 2 * at + 1) {
    child +=
      u32(child + 1 < length) & beats(nodeAt(heap, child), valueAt(heap, child), heap, child + 1);
    if (!beats(node, score, heap, child)) break;
    setPair(heap, at, nodeAt(heap, child), valueAt(heap, child));
    at = child;
  }
  setPair(heap, at, node, score);
}

/** Places each pair by counting those that beat it, which has no branch to mispredict. */
function sortFew(pairs: usize, count: u32): void {
  const copy = pairs + (count << 4);
  const end = copy + (count << 4);
  for (let at = pairs; at < copy; at += 16) v128.store(at + (count << 4), v128.load(at));
  for (let at = copy; at < end; at += 16) {
    // Floats that are not negative compare as their bits do. A smaller node turns > into >=.
    const node = load<u32>(at);
    const score = load<u64>(at, 8);
    let place: u32 = 0;
    for (let other = copy; other < end; other += 16) {
      place += u32(load<u64>(other, 8) + u64(load<u32>(other) < node) > score);
    }
    v128.store(pairs + (place << 4), v128.load(at));
  }
}

/** Puts the best `most` pairs first, by falling score and then node, and counts them. */
export function sortBest(pairs: usize, count: u32, most: u32): u32 {
  const length = min(count, most);
  if (count <= FEW) {
    sortFew(pairs, count);
    return length;
  }
  for (let at = length >> 1; at > 0; at--) {
    sink(pairs, length, at - 1, nodeAt(pairs, at - 1), valueAt(pairs, at - 1));
  }
  for (let i = length; i < count; i++) {
    const node = nodeAt(pairs, i);
    const score = valueAt(pairs, i);
    if (beats(node, score, pairs, 0)) sink(pairs, length, 0, node, score);
  }
  for (let left = length; left > 1; left--) {
    const node = nodeAt(pairs, left - 1);
    const score = valueAt(pairs, left - 1);
    setPair(pairs, left - 1, nodeAt(pairs, 0), valueAt(pairs, 0));
    sink(pairs, left - 1, 0, node, score);
  }
  return length;
}
