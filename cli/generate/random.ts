/** Scrambles 32 bits, one to one (the finaliser of MurmurHash3). */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Seeded numbers (SFC32), the same on every machine. */
export class Random {
  readonly #state: Int32Array;

  constructor(seed: number) {
    this.#state = Int32Array.from([1, 2, 3, 4], (word) => scramble(scramble(seed) + word));
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    const state = this.#state;
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return (result >>> 0) / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  /** Below `count`, under a power law: the higher `power`, the more often a small number. */
  skewedBelow(count: number, power: number): number {
    const base = this.next();
    let share = this.next();
    for (let factor = 0; factor < power; factor++) share *= base;
    return Math.floor(share * count);
  }

  permutation(count: number): Uint32Array {
    const order = new Uint32Array(count);
    for (let next = 1; next < count; next++) {
      const place = this.below(next + 1);
      order[next] = order[place];
      order[place] = next;
    }
    return order;
  }
}
