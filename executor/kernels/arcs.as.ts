import { bump, countsToStarts, f64At, setF64, setU32, u16At, u32At } from './arrays.as';

const SUM: u32 = 0;
const MIN: u32 = 1;

/** A pass of its own, since cache misses overlap best in a short loop. */
export function renumber(ends: usize, count: u32, numbers: usize): void {
  for (let i: u32 = 0; i < count; i++) setU32(ends, i, u32At(numbers, u32At(ends, i)));
}

/** Makes each pair whose target is one of the rising `hubs` lead from `nodes + hub` to its source. */
export function turnArcs(pairs: usize, count: u32, hubs: usize, hubCount: u32, nodes: u32): void {
  for (let i: u32 = 0; i < count * 2; i += 2) {
    const target = u32At(pairs, i + 1);
    let hub: u32 = 0;
    for (let size = hubCount; size > 1; size -= size >> 1) {
      const middle = hub + (size >> 1);
      hub = select(middle, hub, u32At(hubs, middle) <= target);
    }
    if (u32At(hubs, hub) != target) continue;
    setU32(pairs, i + 1, u32At(pairs, i));
    setU32(pairs, i, nodes + hub);
  }
}

/**
 * Replaces each pair's target by its block in the high 16 bits and its place within that block in
 * the low. `starts` has each partition's first node and first block.
 */
export function routeNodes(
  pairs: usize,
  count: u32,
  starts: usize,
  partitions: u32,
  nodeBits: u32,
): void {
  for (let i: u32 = 1; i < count * 2; i += 2) {
    const node = u32At(pairs, i);
    let owner: u32 = 0;
    for (let size = partitions; size > 1; size -= size >> 1) {
      const middle = owner + (size >> 1);
      owner = select(middle, owner, u32At(starts, middle * 2) <= node);
    }
    const local = node - u32At(starts, owner * 2);
    const block = u32At(starts, owner * 2 + 1) + (local >> nodeBits);
    setU32(pairs, i, (block << 16) | (local & ((1 << nodeBits) - 1)));
  }
}

/**
 * Groups the pairs that `routeNodes` left by block. `next` needs a counter for each
 * block, and is left with where each block's arcs end. `weights` is 0 if there are none.
 */
export function routeArcs(
  pairs: usize,
  weights: usize,
  count: u32,
  next: usize,
  blocks: u32,
  far: usize,
  near: usize,
  placedWeights: usize,
): void {
  memory.fill(next, 0, blocks << 2);
  for (let i: u32 = 1; i < count * 2; i += 2) bump(next, u32At(pairs, i) >> 16);
  countsToStarts(next, blocks);
  for (let i: u32 = 0; i < count; i++) {
    const end = u32At(pairs, i * 2);
    const route = u32At(pairs, i * 2 + 1);
    const at = bump(next, route >> 16);
    setU32(far, at, end);
    store<u16>(near + (at << 1), route);
    if (weights != 0) setF64(placedWeights, at, f64At(weights, i));
  }
}

/** Keeps the first of equal arcs, which are sorted by `far`. `lastFar` has one for each own node. */
export function mergeRepeats(far: usize, near: usize, count: u32, lastFar: usize): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const end = u32At(far, i);
    const local = u32At(near, i);
    if (u32At(lastFar, local) == end) continue;
    setU32(lastFar, local, end);
    setU32(far, kept, end);
    setU32(near, kept++, local);
  }
  return kept;
}

/**
 * The same, merging weights by one of `MERGES`. `near` comes holding each arc's position in `givenNear` and
 * `givenWeights`. Repeats are in the input's order, so their total does not depend on who read them.
 */
export function mergeWeightedRepeats(
  far: usize,
  near: usize,
  count: u32,
  lastFar: usize,
  lastArcs: usize,
  weights: usize,
  givenNear: usize,
  givenWeights: usize,
  merge: u32,
): u32 {
  for (let i: u32 = 0; i < count; i++) {
    const position = u32At(near, i);
    setF64(weights, i, f64At(givenWeights, position));
    setU32(near, i, u16At(givenNear, position));
  }
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const end = u32At(far, i);
    const local = u32At(near, i);
    const weight = f64At(weights, i);
    if (u32At(lastFar, local) == end) {
      const first = u32At(lastArcs, local);
      const before = f64At(weights, first);
      if (merge == SUM) setF64(weights, first, before + weight);
      else setF64(weights, first, merge == MIN ? min(before, weight) : max(before, weight));
      continue;
    }
    setU32(lastFar, local, end);
    setU32(lastArcs, local, kept);
    setU32(far, kept, end);
    setU32(near, kept, local);
    setF64(weights, kept++, weight);
  }
  return kept;
}
