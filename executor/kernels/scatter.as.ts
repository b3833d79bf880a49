import { f64At, u16At, u32At } from './arrays.as';

// A *split* is 16 bytes: the coarse and the fine part of a number, as in compute/exact-sum.ts.

// @inline
function split(term: f64, coarse: f64, fine: f64): v128 {
  const rounded = term + coarse - coarse;
  return f64x2.replace_lane(f64x2.splat(rounded), 1, term - rounded + fine - fine);
}

// @inline
function splitAt(splits: usize, index: u32): v128 {
  return v128.load(splits + (index << 4));
}

// @inline
function addTo(sums: usize, far: u32, amount: v128): void {
  v128.store(sums + (far << 4), f64x2.add(splitAt(sums, far), amount));
}

export function splitValues(values: usize, count: u32, coarse: f64, fine: f64, into: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    v128.store(into + (i << 4), split(f64At(values, i), coarse, fine));
  }
}

export function scatterSplits(
  far: usize,
  near: usize,
  count: u32,
  splits: usize,
  sums: usize,
): void {
  // Edges side by side often share a far end, and would wait for each other. These four seldom do.
  const quarter = count >> 2;
  for (let i: u32 = 0; i < quarter; i++) {
    const a = u32At(far, i);
    const b = u32At(far, i + quarter);
    const c = u32At(far, i + 2 * quarter);
    const d = u32At(far, i + 3 * quarter);
    const toA = splitAt(splits, u16At(near, i));
    const toB = splitAt(splits, u16At(near, i + quarter));
    const toC = splitAt(splits, u16At(near, i + 2 * quarter));
    const toD = splitAt(splits, u16At(near, i + 3 * quarter));
    addTo(sums, a, toA);
    addTo(sums, b, toB);
    addTo(sums, c, toC);
    addTo(sums, d, toD);
  }
  for (let i = quarter << 2; i < count; i++) {
    addTo(sums, u32At(far, i), splitAt(splits, u16At(near, i)));
  }
}

export function scatterWeighted(
  far: usize,
  near: usize,
  count: u32,
  values: usize,
  sums: usize,
  weights: usize,
  coarse: f64,
  fine: f64,
): void {
  for (let i: u32 = 0; i < count; i++) {
    const term = f64At(values, u16At(near, i)) * f64At(weights, i);
    addTo(sums, u32At(far, i), split(term, coarse, fine));
  }
}
