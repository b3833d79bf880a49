// @inline
export function u16At(array: usize, index: usize): u32 {
  return load<u16>(array + (index << 1));
}

// @inline
export function u32At(array: usize, index: usize): u32 {
  return load<u32>(array + (index << 2));
}

// @inline
export function f64At(array: usize, index: usize): f64 {
  return load<f64>(array + (index << 3));
}

// @inline
export function setU32(array: usize, index: usize, value: u32): void {
  store<u32>(array + (index << 2), value);
}

// @inline
export function setF64(array: usize, index: usize, value: f64): void {
  store<f64>(array + (index << 3), value);
}

/** Adds 1 to a counter, and returns what it held. */
// @inline
export function bump(counters: usize, index: usize): u32 {
  const before = u32At(counters, index);
  setU32(counters, index, before + 1);
  return before;
}

/** Replaces each count by the total of those before it. */
export function countsToStarts(counts: usize, length: u32): void {
  for (let i: u32 = 0, start: u32 = 0; i < length; i++) {
    const count = u32At(counts, i);
    setU32(counts, i, start);
    start += count;
  }
}
