import { f64At, setF64, setU32, u32At } from './arrays.as';

// A *pair* is 16 bytes: a node, and then its sum or its score.

const UNION: u32 = 1;
const GEOMETRIC_MEAN: u32 = 2;
const GOLDEN: u32 = 0x9e3779b1;

// @inline
function nodeAt(pairs: usize, at: u32): u32 {
  return u32At(pairs, at << 2);
}

// @inline
function valueAt(pairs: usize, at: u32): f64 {
  return f64At(pairs + 8, at << 1);
}

// @inline
function setPair(pairs: usize, at: u32, node: u32, value: f64): void {
  setU32(pairs, at << 2, node);
  setF64(pairs + 8, at << 1, value);
}

/** Adds to a node's sum in a hash table, noting a new place in `pairs`. Returns how many it has met. */
// @inline
function add(table: usize, shift: u32, node: u32, amount: f64, pairs: usize, met: u32): u32 {
  let at = shift == 0 ? node : (node * GOLDEN) >> shift;
  let sum = valueAt(table, at);
  while (sum != 0 && nodeAt(table, at) != node) {
    at = (at + 1) & (u32.MAX_VALUE >> shift);
    sum = valueAt(table, at);
  }
  setPair(table, at, node, sum + amount);
  if (sum == 0) setU32(pairs, met++ << 2, at);
  return met;
}

/**
 * Leaves in `pairs` each node in some lists with the sum of those lists' weights, and counts them.
 * `starts` says where each list is in `entries`: its weight, its own node, its length and its nodes.
 * `self` is left out, and so are the lists' own nodes if `barLinked`. `table` has an empty pair for each
 * of the `nodes`, but short lists use only a few of them, which stay in the cache.
 */
export function addUpLists(
  starts: usize,
  count: u32,
  entries: usize,
  self: u32,
  barLinked: bool,
  table: usize,
  nodes: u32,
  pairs: usize,
): u32 {
  let total: u64 = count + 1;
  for (let i: u32 = 0; i < count; i++) total += u32At(entries, u32At(starts, i) + 3);
  const shift: u32 = 8 * total < <u64>nodes ? clz(<u32>total) - 2 : 0;
  let met = add(table, shift, self, -Infinity, pairs, 0);
  for (let i: u32 = 0; i < count; i++) {
    const list = entries + (u32At(starts, i) << 2);
    if (u32At(list, 2) == self) continue;
    if (barLinked) met = add(table, shift, u32At(list, 2), -Infinity, pairs, met);
    const weight = f64At(list, 0);
    for (let at: u32 = 4, end = at + u32At(list, 3); at < end; at++) {
      met = add(table, shift, u32At(list, at), weight, pairs, met);
    }
  }
  let kept: u32 = 0;
  for (let i: u32 = 0; i < met; i++) {
    const at = nodeAt(pairs, i);
    if (valueAt(table, at) > 0) setPair(pairs, kept++, nodeAt(table, at), valueAt(table, at));
    setF64(table + 8, at << 1, 0);
  }
  return kept;
}

/** One division of whole numbers, so that equal fractions tie exactly. */
// @inline
function scoreOf(sum: f64, scale: u32, size: f64, other: f64): f64 {
  if (scale == UNION) return sum / (size + other - sum);
  return scale == GEOMETRIC_MEAN ? sqrt((sum * sum) / (size * other)) : sum;
}

/** Turns sums into scores, of which those below `least` become 0. */
function scorePairs(
  pairs: usize,
  count: u32,
  scale: u32,
  size: f64,
  sizes: usize,
  least: f64,
): void {
  for (let i: u32 = 0; i < count; i++) {
    const other = scale == 0 ? 0 : <f64>u32At(sizes, nodeAt(pairs, i));
    const score = scoreOf(valueAt(pairs, i), scale, size, other);
    setF64(pairs + 8, i << 1, score < least ? 0 : score);
  }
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

/** Swaps the pairs above `bar` to the front, and counts them. */
function keepAbove(pairs: usize, count: u32, bar: f64): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    if (valueAt(pairs, i) <= bar) continue;
    const pair = v128.load(pairs + (i << 4));
    v128.store(pairs + (i << 4), v128.load(pairs + (kept << 4)));
    v128.store(pairs + (kept++ << 4), pair);
  }
  return kept;
}

/** Puts the best `most` pairs above 0 first, by falling score and then node, and counts them. */
function sortBest(pairs: usize, all: u32, most: u32): u32 {
  const count = keepAbove(pairs, all, 0);
  const length = min(count, most);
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

/**
 * Scores the pairs, puts the best `most` first and counts them. Most sums are low, and reading a size
 * misses the cache, so those at or below the mean are scored only if the best case would get them in.
 */
export function bestPairs(
  pairs: usize,
  count: u32,
  most: u32,
  scale: u32,
  size: f64,
  sizes: usize,
  least: f64,
): u32 {
  if (count == 0) return 0;
  let total: f64 = 0;
  for (let i: u32 = 0; i < count; i++) total += valueAt(pairs, i);
  const low = scale == 0 ? total / count : floor(total / count);
  const high = keepAbove(pairs, count, low);
  scorePairs(pairs, high, scale, size, sizes, least);
  const found = sortBest(pairs, high, most);
  if (found == most && valueAt(pairs, most - 1) > scoreOf(low, scale, size, low)) return found;
  for (let i = found; i < high; i++) setF64(pairs + 8, i << 1, 0);
  scorePairs(pairs + (high << 4), count - high, scale, size, sizes, least);
  return sortBest(pairs, count, most);
}
