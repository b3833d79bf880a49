import { scratchpad, sortArea } from '../kernels/workspace.ts';

/** The rows in rising order of key; equal keys keep their order. */
export function risingOrder(keys: Uint32Array): Uint32Array {
  const count = keys.length;
  const { area, run } = scratchpad({ area: [Uint32Array, sortArea(count)] });
  area.set(keys);
  run('sortRising', area, count);
  return area.slice(count, 2 * count);
}

/** The rows in falling order of value; equal values keep their order. */
export function fallingOrder(values: Float64Array | Uint32Array): Uint32Array {
  const count = values.length;
  const { floats, area, run } = scratchpad({
    floats: [Float64Array, count],
    area: [Uint32Array, sortArea(count)],
  });
  floats.set(values);
  run('sortFalling', floats, area, count);
  return area.slice(count, 2 * count);
}

/** The distinct numbers in rising order, and where in them each given number is. */
export function distinct(numbers: Uint32Array): { values: Uint32Array; positions: Uint32Array } {
  const count = numbers.length;
  const { area, run } = scratchpad({ area: [Uint32Array, sortArea(count)] });
  area.set(numbers);
  const found = run('findDistinct', area, count);
  return { values: area.slice(0, found), positions: area.slice(2 * count, 3 * count) };
}

function nextAbove(values: Float64Array | Uint32Array, row: number, floor: number): number {
  while (row < values.length && values[row] <= floor) row++;
  return row;
}

/** The first `count` rows of `fallingOrder` among those that `fits`, without sorting them all. */
export function topRows(
  values: Float64Array | Uint32Array,
  count: number,
  fits?: (row: number) => boolean,
): Uint32Array {
  let best: number[] = [];
  let floor = -Infinity;
  const trim = (): void => {
    best = best.sort((a, b) => values[b] - values[a] || a - b).slice(0, count);
    if (best.length === count) floor = values[best[count - 1]];
  };
  for (let row = 0; (row = nextAbove(values, row, floor)) < values.length; row++) {
    if (fits !== undefined && !fits(row)) continue;
    if (best.push(row) >= 2 * count + 64) trim();
  }
  trim();
  return Uint32Array.from(best);
}
