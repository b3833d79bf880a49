import { f64At, setF64, u16At, u32At } from './arrays.as';

// @inline
function addTo(sums: usize, local: u32, amount: f64): void {
  setF64(sums, local, f64At(sums, local) + amount);
}

export function addValues(far: usize, near: usize, count: u32, values: usize, sums: usize): void {
  let i: u32 = 0;
  // Loading ahead of the stores lets the loads overlap.
  for (; i + 2 <= count; i += 2) {
    const firstNear = u16At(near, i);
    const secondNear = u16At(near, i + 1);
    const first = f64At(values, u32At(far, i));
    const second = f64At(values, u32At(far, i + 1));
    addTo(sums, firstNear, first);
    addTo(sums, secondNear, second);
  }
  if (i < count) addTo(sums, u16At(near, i), f64At(values, u32At(far, i)));
}

/** Overwrites `weights`. Its values are far apart in a sparse graph, so they get their own pass. */
export function addWeightedValues(
  far: usize,
  near: usize,
  count: u32,
  values: usize,
  sums: usize,
  weights: usize,
): void {
  for (let i: u32 = 0; i < count; i++) {
    setF64(weights, i, f64At(values, u32At(far, i)) * f64At(weights, i));
  }
  for (let i: u32 = 0; i < count; i++) addTo(sums, u16At(near, i), f64At(weights, i));
}
