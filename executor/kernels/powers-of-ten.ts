const [LEAST, MOST] = [-292, 324];

let table: Uint32Array | undefined;

/** What floats.as.ts prints with: the leading 128 bits of each power of ten, rounded up. */
export function powersOfTen(): Uint32Array {
  if (table !== undefined) return table;
  const halves = new BigUint64Array(2 * (MOST - LEAST + 1));
  for (let exponent = LEAST; exponent <= MOST; exponent++) {
    const shift = BigInt(127 - Math.floor(exponent * Math.log2(10)));
    const power = 10n ** BigInt(Math.abs(exponent));
    const [above, below] =
      exponent < 0 ? [1n << shift, power] : [power << (shift + 1024n), 1n << 1024n];
    const leading = (above + below - 1n) / below;
    halves[2 * (exponent - LEAST)] = leading;
    halves[2 * (exponent - LEAST) + 1] = leading >> 64n;
  }
  return (table = new Uint32Array(halves.buffer));
}
