/** The same numbers in [0, 1) on every machine: a 32-bit linear congruential generator. */
export function seededRandom(): () => number {
  let state = 1;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** By rejection, because sines and cosines may differ between machines in their last bit. */
export function pointInDisc(random: () => number, radius: number): { x: number; y: number } {
  for (;;) {
    const x = random() * 2 - 1;
    const y = random() * 2 - 1;
    if (x * x + y * y <= 1) return { x: x * radius, y: y * radius };
  }
}
