import { f64At, setF64, setU32, u32At } from './arrays.as';

// A node's *cell* has 1 if it is in the list in hand, 2 more if it is mutual there, and from bit 2
// up the number of other lists that have named it. That is counted whether it is marked or not, so
// that the loop has no branch to mispredict. Lists of mutual nodes have cells of their own.

// @inline
function credit(corners: usize, node: u32, triangles: u32, mutual: u32): void {
  setF64(corners, 2 * node, f64At(corners, 2 * node) + <f64>triangles);
  setF64(corners, 2 * node + 1, f64At(corners, 2 * node + 1) + <f64>mutual);
}

/**
 * Finds the triangles that have one node in the middle. `list` has its `length` entries, and `lasts`
 * one for each of its `count` later neighbours, whose lists are at `starts` in `entries`. Two counts
 * are added for each corner: at `own` for the node, and in `corners` by slot for the others.
 */
export function closeTriangles(
  list: usize,
  length: u32,
  lasts: usize,
  count: u32,
  starts: usize,
  entries: usize,
  cells: usize,
  mutualCells: usize,
  corners: usize,
  own: usize,
): u32 {
  for (let i: u32 = 0; i < length; i++) {
    const entry = u32At(list, i);
    setU32(cells, entry >> 1, 1 + 2 * (entry & 1));
    setU32(mutualCells, entry >> 1, 1 + 2 * (entry & 1));
  }
  const limit = u32At(list, length - 1) | 1;
  let touched: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    if ((i & 15) == 0) {
      // There is no prefetch, but these cache misses overlap.
      for (let ahead = i; ahead < min(count, i + 16); ahead++) {
        const slot = u32At(lasts, ahead) >> 1;
        touched += u32At(entries, u32At(starts, slot)) + u32At(corners, 4 * slot);
      }
    }
    const last = u32At(lasts, i);
    const named = last & 1 ? mutualCells : cells;
    let found: u32 = 0;
    let withMiddle: u32 = 0;
    let withLast: u32 = 0;
    let at = entries + ((<usize>u32At(starts, last >> 1)) << 2);
    for (let entry = load<u32>(at); entry <= limit; entry = load<u32>((at += 4))) {
      const cell = u32At(named, entry >> 1);
      setU32(named, entry >> 1, cell + 4);
      found += cell & 1;
      withMiddle += cell & 2;
      withLast += cell & 1 & entry;
    }
    credit(corners, last >> 1, found, withMiddle >> 1);
    credit(own, 0, found, withLast);
  }
  for (let i: u32 = 0; i < length; i++) {
    const slot = u32At(list, i) >> 1;
    const mutual = u32At(mutualCells, slot) >> 2;
    credit(corners, slot, (u32At(cells, slot) >> 2) + mutual, mutual);
    setU32(cells, slot, 0);
    setU32(mutualCells, slot, 0);
  }
  // Returned only so that its loads are not optimised away.
  return touched;
}
