import { bump, countsToStarts, f64At, setF64, setU32, u16At, u32At } from './arrays.as';

/**
 * Gives each node its block in the high 16 bits and its row within that block in the low. `starts`
 * has each partition's first node and first block.
 */
export function routeNodes(
  nodes: usize,
  count: u32,
  starts: usize,
  partitions: u32,
  rowBits: u32,
  routes: usize,
): void {
  for (let i: u32 = 0; i < count; i++) {
    const node = u32At(nodes, i);
    let owner: u32 = 0;
    for (let size = partitions; size > 1; size -= size >> 1) {
      const middle = owner + (size >> 1);
      owner = select(middle, owner, u32At(starts, middle * 2) <= node);
    }
    const row = node - u32At(starts, owner * 2);
    const block = u32At(starts, owner * 2 + 1) + (row >> rowBits);
    setU32(routes, i, (block << 16) | (row & ((1 << rowBits) - 1)));
  }
}

/**
 * Translates pairs of local numbers and groups them by block. `next` needs a counter for each
 * block, and is left with where each block's arcs end. `weights` is 0 if there are none.
 */
export function routeArcs(
  pairs: usize,
  weights: usize,
  count: u32,
  numbers: usize,
  routes: usize,
  next: usize,
  blocks: u32,
  ends: usize,
  rows: usize,
  placedWeights: usize,
): void {
  // Passes of their own, since cache misses overlap only while no store's address waits for them.
  for (let i: u32 = 0; i < count * 2; i += 2) setU32(pairs, i, u32At(numbers, u32At(pairs, i)));
  for (let i: u32 = 1; i < count * 2; i += 2) setU32(pairs, i, u32At(routes, u32At(pairs, i)));
  memory.fill(next, 0, blocks << 2);
  for (let i: u32 = 1; i < count * 2; i += 2) bump(next, u32At(pairs, i) >> 16);
  countsToStarts(next, blocks);
  for (let i: u32 = 0; i < count; i++) {
    const end = u32At(pairs, i * 2);
    const route = u32At(pairs, i * 2 + 1);
    const at = bump(next, route >> 16);
    setU32(ends, at, end);
    store<u16>(rows + (at << 1), route);
    if (weights != 0) setF64(placedWeights, at, f64At(weights, i));
  }
}

/** Keeps the first of equal arcs, which are sorted by `ends`. `lastEnds` has one for each row. */
export function mergeRepeats(ends: usize, rows: usize, count: u32, lastEnds: usize): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const end = u32At(ends, i);
    const row = u32At(rows, i);
    if (u32At(lastEnds, row) == end) continue;
    setU32(lastEnds, row, end);
    setU32(ends, kept, end);
    setU32(rows, kept++, row);
  }
  return kept;
}

/**
 * The same, adding up weights. `rows` comes holding each arc's position in `givenRows` and
 * `givenWeights`. Repeats are in the input's order, so their total does not depend on who read them.
 */
export function mergeWeightedRepeats(
  ends: usize,
  rows: usize,
  count: u32,
  lastEnds: usize,
  lastArcs: usize,
  weights: usize,
  givenRows: usize,
  givenWeights: usize,
): u32 {
  for (let i: u32 = 0; i < count; i++) {
    const position = u32At(rows, i);
    setF64(weights, i, f64At(givenWeights, position));
    setU32(rows, i, u16At(givenRows, position));
  }
  let kept: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const end = u32At(ends, i);
    const row = u32At(rows, i);
    const weight = f64At(weights, i);
    if (u32At(lastEnds, row) == end) {
      const first = u32At(lastArcs, row);
      setF64(weights, first, f64At(weights, first) + weight);
      continue;
    }
    setU32(lastEnds, row, end);
    setU32(lastArcs, row, kept);
    setU32(ends, kept, end);
    setU32(rows, kept, row);
    setF64(weights, kept++, weight);
  }
  return kept;
}
