// Adds up what each node shares with the others, and keeps its best matches.
//
// A node gets the next *slot* when it is first met, and is matched in that order. So nodes that
// share lists have their marks side by side and read those lists while they are cached, whatever
// their ids. A list is rewritten in slots when it is first read.
import { f64At, setF64, setU32, u32At } from './arrays.as';
import { nodeAt, setPair, sortBest, valueAt } from './best-pairs.as';

const UNION: u32 = 1;
const GEOMETRIC_MEAN: u32 = 2;
/** Set in `slots` for a node that has one, and in the first number of a list that is rewritten. */
const SLOTTED: u32 = 1 << 31;

/** Addresses and settings, which compute/alike/matcher.ts writes in this order. */
@unmanaged
class Wave {
  /** Lists: each has the node that it follows, the number of its followers that count, and those. */
  entries: u32;
  /** Own node `i` is named by the lists at `links[offsets[i]]` up to `links[offsets[i + 1]]`. */
  offsets: u32;
  links: u32;
  /** Each node's slot, or its size until it has one. `nodes` up to `sums` are by slot. */
  slots: u32;
  nodes: u32;
  /** A node's mark less `base` is how many of the present lists name it, so none is ever cleared. */
  marks: u32;
  sizes: u32;
  sums: u32;
  /** By a list's length. Without them each list weighs 1, and `sums` is not used. */
  weights: u32;
  pairs: u32;
  /** The own nodes in the order in which they are matched. */
  queue: u32;
  /** For each own node, where its rows begin among all that are found, and how many they are. */
  runs: u32;
  partner: u32;
  score: u32;
  scale: u32;
  topK: u32;
  excludeLinked: u32;
  /** The first own node's number in the lists, and how many there are. */
  first: u32;
  count: u32;
  /** The kernel's own: the queue's ends, and the least node that may not have been in it. */
  head: u32;
  tail: u32;
  root: u32;
  /** The slots and rows so far, and the floor of the marks. */
  slotted: u32;
  rows: u32;
  base: u32;
}

/** One division of whole numbers, so that equal fractions tie exactly. */
// @inline
function scoreOf(sum: f64, scale: u32, size: f64, other: f64): f64 {
  if (scale == UNION) return sum / (size + other - sum);
  return scale == GEOMETRIC_MEAN ? sqrt((sum * sum) / (size * other)) : sum;
}

function addSlot(wave: Wave, node: u32): u32 {
  const slot = wave.slotted++;
  setU32(wave.nodes, slot, node);
  setU32(wave.sizes, slot, u32At(wave.slots, node));
  setU32(wave.slots, node, slot | SLOTTED);
  if (node - wave.first < wave.count) setU32(wave.queue, wave.tail++, node - wave.first);
  return slot;
}

// @inline
function slotOf(wave: Wave, node: u32): u32 {
  const known = u32At(wave.slots, node);
  return known & SLOTTED ? known ^ SLOTTED : addSlot(wave, node);
}

function rewriteLists(wave: Wave, links: usize, end: usize): void {
  for (let link = links; link < end; link += 4) {
    const list = wave.entries + (load<u32>(link) << 2);
    if (load<u32>(list) & SLOTTED) continue;
    store<u32>(list, load<u32>(list) | SLOTTED);
    for (let at = list + 8, stop = at + (u32At(list, 1) << 2); at < stop; at += 4) {
      store<u32>(at, slotOf(wave, load<u32>(at)));
    }
  }
}

/** Loads both ends of every list before any is used, so that their cache misses overlap. */
function fetchLists(wave: Wave, links: usize, end: usize): u32 {
  const entries = wave.entries;
  let total: u32 = 0;
  // So are the links of the next node in the queue, and the offset of the one after it.
  const next = u32At(wave.offsets, u32At(wave.queue, wave.head));
  let any = u32At(wave.links, next) | u32At(wave.links, next + 15);
  any |= u32At(wave.offsets, u32At(wave.queue, wave.head + 1));
  for (let link = links; link < end; link += 4) {
    const start = load<u32>(link);
    const length = u32At(entries, start + 1);
    total += length;
    any |= u32At(entries, start + 1 + length);
  }
  setU32(wave.pairs, 0, any);
  return total;
}

/** Marks the nodes of some lists, and notes in `pairs` those met a second time. Counts them. */
function markLists(wave: Wave, links: usize, end: usize): u32 {
  const marks = wave.marks;
  const base = wave.base;
  let pair = wave.pairs;
  for (let link = links; link < end; link += 4) {
    const list = wave.entries + (load<u32>(link) << 2);
    for (let at = list + 8, stop = at + (u32At(list, 1) << 2); at < stop; at += 4) {
      const slot = load<u32>(at);
      const before = u32At(marks, slot);
      setU32(marks, slot, max(before, base) + 1);
      store<u32>(pair, slot);
      pair += u32(before == base + 1) << 4;
    }
  }
  return (pair - wave.pairs) >> 4;
}

/** Totals the lists' weights for the nodes in `pairs`. The others' sums mean nothing. */
function weighLists(wave: Wave, links: usize, end: usize, count: u32): void {
  const sums = wave.sums;
  for (let i: u32 = 0; i < count; i++) setF64(sums, nodeAt(wave.pairs, i), 0);
  for (let link = links; link < end; link += 4) {
    const list = wave.entries + (load<u32>(link) << 2);
    const weight = f64At(wave.weights, u32At(list, 1));
    for (let at = list + 8, stop = at + (u32At(list, 1) << 2); at < stop; at += 4) {
      setF64(sums, load<u32>(at), f64At(sums, load<u32>(at)) + weight);
    }
  }
}

/** Scores the pairs, turns their slots into nodes, and keeps and counts those that reach `least`. */
function scorePairs(wave: Wave, count: u32, size: f64, least: f64): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const slot = nodeAt(wave.pairs, i);
    const sum = wave.weights ? f64At(wave.sums, slot) : <f64>(u32At(wave.marks, slot) - wave.base);
    const score = scoreOf(sum, wave.scale, size, <f64>u32At(wave.sizes, slot));
    if (score >= least) setPair(wave.pairs, kept++, u32At(wave.nodes, slot), score);
  }
  return kept;
}

/** Appends the nodes that only one list names and that reach `least`. Most lists can have none. */
function addSingles(wave: Wave, links: usize, end: usize, count: u32, size: f64, least: f64): u32 {
  for (let link = links; link < end; link += 4) {
    const list = wave.entries + (load<u32>(link) << 2);
    const weight = wave.weights ? f64At(wave.weights, u32At(list, 1)) : 1;
    if (scoreOf(weight, wave.scale, size, 1) < least) continue;
    for (let at = list + 8, stop = at + (u32At(list, 1) << 2); at < stop; at += 4) {
      const slot = load<u32>(at);
      const score = scoreOf(weight, wave.scale, size, <f64>u32At(wave.sizes, slot));
      if (score >= least && u32At(wave.marks, slot) == wave.base + 1)
        setPair(wave.pairs, count++, u32At(wave.nodes, slot), score);
    }
  }
  return count;
}

function nextNode(wave: Wave): u32 {
  while (wave.head == wave.tail) slotOf(wave, wave.first + wave.root++);
  return u32At(wave.queue, wave.head++);
}

/** Leaves a node's best matches first in `pairs`, and counts them. */
function matchNode(wave: Wave, self: u32, links: usize, end: usize, minScore: f64): u32 {
  // A node that starts at two is never met a first or a second time.
  setU32(wave.marks, self, wave.base + 2);
  for (let link = links; wave.excludeLinked && link < end; link += 4) {
    const linked = u32At(wave.entries, load<u32>(link)) & ~SLOTTED;
    setU32(wave.marks, slotOf(wave, linked), wave.base + 2);
  }
  const repeated = markLists(wave, links, end);
  if (wave.weights && repeated > 0) weighLists(wave, links, end, repeated);
  const size = <f64>u32At(wave.sizes, self);
  const found = sortBest(wave.pairs, scorePairs(wave, repeated, size, minScore), wave.topK);
  const least = found == wave.topK ? valueAt(wave.pairs, found - 1) : minScore;
  const count = addSingles(wave, links, end, found, size, least);
  wave.base += 2 + u32((end - links) >> 2);
  return count == found ? found : sortBest(wave.pairs, count, wave.topK);
}

/** Matches the next nodes, until the rows or the comparisons are enough. Counts the rows. */
export function matchNodes(wave: Wave, minScore: f64, most: u32, work: f64): u32 {
  let rows: u32 = 0;
  while (wave.head < wave.count && rows < most && work > 0) {
    const own = nextNode(wave);
    const links = wave.links + (u32At(wave.offsets, own) << 2);
    const end = wave.links + (u32At(wave.offsets, own + 1) << 2);
    work -= <f64>fetchLists(wave, links, end);
    rewriteLists(wave, links, end);
    const found = matchNode(wave, slotOf(wave, wave.first + own), links, end, minScore);
    setU32(wave.runs, 2 * own, wave.rows + rows);
    setU32(wave.runs, 2 * own + 1, found);
    for (let i: u32 = 0; i < found; i++, rows++) {
      setU32(wave.partner, rows, nodeAt(wave.pairs, i));
      setF64(wave.score, rows, valueAt(wave.pairs, i));
    }
  }
  wave.rows += rows;
  return rows;
}
