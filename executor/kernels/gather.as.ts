import { f64At, setF64, setU32, u16At, u32At } from './arrays.as';

/** So many values stay in a core's own cache. */
const TILE: u32 = 1 << 15;

// @inline
function addTo(sums: usize, local: u32, amount: f64): void {
  setF64(sums, local, f64At(sums, local) + amount);
}

/** Loading ahead of the stores lets the loads overlap. */
// @inline
function addFour(sums: usize, near: usize, a: f64, b: f64, c: f64, d: f64): void {
  const locals = load<u64>(near);
  addTo(sums, <u16>locals, a);
  addTo(sums, <u16>(locals >> 16), b);
  addTo(sums, <u16>(locals >> 32), c);
  addTo(sums, <u16>(locals >> 48), d);
}

// @inline
function valueAt(values: usize, far: usize, arc: u32): f64 {
  return f64At(values, u32At(far, arc));
}

export function addValues(far: usize, near: usize, count: u32, values: usize, sums: usize): void {
  for (; count >= 4; count -= 4, far += 16, near += 8) {
    const a = valueAt(values, far, 0);
    const b = valueAt(values, far, 1);
    addFour(sums, near, a, b, valueAt(values, far, 2), valueAt(values, far, 3));
  }
  for (let i: u32 = 0; i < count; i++) addTo(sums, u16At(near, i), valueAt(values, far, i));
}

/** `weights` is 0 if there are none. */
export function addTerms(near: usize, count: u32, terms: usize, weights: usize, sums: usize): void {
  if (weights)
    for (let i: u32 = 0; i < count; i++) setF64(terms, i, f64At(terms, i) * f64At(weights, i));
  for (; count >= 4; count -= 4, terms += 32, near += 8) {
    addFour(sums, near, f64At(terms, 0), f64At(terms, 1), f64At(terms, 2), f64At(terms, 3));
  }
  for (let i: u32 = 0; i < count; i++) addTo(sums, u16At(near, i), f64At(terms, i));
}

/**
 * Gives each arc its far end's value, a tile of the values at a time. `spans` has the first arc and
 * the end of each block, and is used up. Arcs go in fours, so up to three past an end are read.
 */
export function takeTerms(
  far: usize,
  spans: usize,
  blocks: u32,
  values: usize,
  valueCount: u32,
  terms: usize,
): void {
  for (let tile: u32 = 0; tile < valueCount; tile += TILE) {
    for (let block: u32 = 0; block < blocks; block++) {
      let arc = u32At(spans, block * 2);
      const end = u32At(spans, block * 2 + 1);
      for (; arc < end && u32At(far, arc) < tile + TILE; arc += 4) {
        const ends = far + ((<usize>arc) << 2);
        const to = terms + ((<usize>arc) << 3);
        const a = valueAt(values, ends, 0);
        const b = valueAt(values, ends, 1);
        const c = valueAt(values, ends, 2);
        const d = valueAt(values, ends, 3);
        setF64(to, 0, a);
        setF64(to, 1, b);
        setF64(to, 2, c);
        setF64(to, 3, d);
      }
      setU32(spans, block * 2, arc);
    }
  }
}
