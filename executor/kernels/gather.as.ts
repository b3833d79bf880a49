import { f64At, setF64, u16At, u32At } from './arrays.as';

// A total over partitions must not depend on the order of its terms. So each term is cut into two
// pieces on fixed grids, where sums are exact (Demmel and Nguyen, 2013). Adding and subtracting
// one of these rounds to its grid, 2^-50 or 2^-71. That holds for 2^31 terms that total under 4.
const COARSE: f64 = 4;
const FINE: f64 = 1.5 / 524288;

// @inline
function coarsePart(term: f64): f64 {
  return term + COARSE - COARSE;
}

// @inline
function finePart(term: f64): f64 {
  return term - coarsePart(term) + FINE - FINE;
}

// @inline
function addTo(sums: usize, row: u32, amount: f64): void {
  setF64(sums, row, f64At(sums, row) + amount);
}

export function addShares(ends: usize, rows: usize, count: u32, shares: usize, sums: usize): void {
  let i: u32 = 0;
  // Loading ahead of the stores lets the loads overlap.
  for (; i + 2 <= count; i += 2) {
    const firstRow = u16At(rows, i);
    const secondRow = u16At(rows, i + 1);
    const first = f64At(shares, u32At(ends, i));
    const second = f64At(shares, u32At(ends, i + 1));
    addTo(sums, firstRow, first);
    addTo(sums, secondRow, second);
  }
  if (i < count) addTo(sums, u16At(rows, i), f64At(shares, u32At(ends, i)));
}

/** Overwrites `weights`. Its shares are far apart in a sparse graph, so they get their own pass. */
export function addWeightedShares(
  ends: usize,
  rows: usize,
  count: u32,
  shares: usize,
  sums: usize,
  weights: usize,
): void {
  for (let i: u32 = 0; i < count; i++) {
    setF64(weights, i, f64At(shares, u32At(ends, i)) * f64At(weights, i));
  }
  for (let i: u32 = 0; i < count; i++) addTo(sums, u16At(rows, i), f64At(weights, i));
}

/** Sets the ranks from the sums, and writes the two parts of the L1 change to `total`. */
export function updateRanks(
  ranks: usize,
  sums: usize,
  restarts: usize,
  count: u32,
  damping: f64,
  restarted: f64,
  total: usize,
): void {
  let coarse: f64 = 0;
  let fine: f64 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const rank = f64At(sums, row) * damping + restarted * <f64>load<u8>(restarts + row);
    const change = abs(rank - f64At(ranks, row));
    setF64(ranks, row, rank);
    coarse += coarsePart(change);
    fine += finePart(change);
  }
  setF64(total, 0, coarse);
  setF64(total, 1, fine);
}

/** Sets what each row passes along a unit of weight, and writes the sinks' rank to `total`. */
export function shareRanks(
  ranks: usize,
  outWeights: usize,
  shares: usize,
  count: u32,
  total: usize,
): void {
  let coarse: f64 = 0;
  let fine: f64 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const rank = f64At(ranks, row);
    const outWeight = f64At(outWeights, row);
    // Arithmetic in place of a branch, which sinks scattered among the rows would defeat.
    const isSink = <f64>(<i32>(outWeight == 0));
    const sunk = rank * isSink;
    setF64(shares, row, (rank - sunk) / (outWeight + isSink));
    coarse += coarsePart(sunk);
    fine += finePart(sunk);
  }
  setF64(total, 0, coarse);
  setF64(total, 1, fine);
}

export function gatherShares(shares: usize, rows: usize, count: u32, into: usize): void {
  for (let i: u32 = 0; i < count; i++) setF64(into, i, f64At(shares, u32At(rows, i)));
}
