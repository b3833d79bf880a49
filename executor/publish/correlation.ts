// Pearson's and Spearman's coefficients between two columns that are spread over the partitions.
import { sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { sortFalling, type Spread } from '../exchange/spread-rows.ts';

export interface Correlation {
  pearson?: number;
  spearman?: number;
  rows: number;
}

type Pairs = { value: Float64Array; other: Float64Array };

function describe(values: Float64Array): { total: number; extremes: number[] } {
  const extremes = values.length === 0 ? [] : [Math.min, Math.max];
  return {
    total: sum(values),
    extremes: extremes.map((pick) => values.reduce((a, b) => pick(a, b))),
  };
}

async function pearson(exchange: Exchange, { value, other }: Pairs): Promise<number | undefined> {
  const notes = await exchange.share('means', {
    rows: value.length,
    sides: [value, other].map(describe),
  });
  const rows = sum(notes.map((note) => note.rows));
  const [x, y] = [value, other].map((values, side) => {
    const extremes = notes.flatMap(({ sides }) => sides[side].extremes);
    const range = Math.max(...extremes) - Math.min(...extremes);
    const mean = sum(notes.map(({ sides }) => sides[side].total)) / rows;
    // Dividing by the range keeps the squares from overflowing.
    return range > 0 ? values.map((one) => (one - mean) / range) : undefined;
  });
  if (x === undefined || y === undefined) return undefined;
  const dot = (a: Float64Array, b: Float64Array): number => sum(a.map((one, i) => one * b[i]));
  const products = await exchange.share(
    'products',
    Float64Array.of(dot(x, y), dot(x, x), dot(y, y)),
  );
  const [xy, xx, yy] = [0, 1, 2].map((i) => sum(products.map((own) => own[i])));
  const coefficient = xy / Math.sqrt(xx * yy);
  return Number.isNaN(coefficient) ? undefined : Math.max(-1, Math.min(1, coefficient));
}

/** The position of each sorted value. Equal values, also across partitions, share their mean. */
async function meanPositions(exchange: Exchange, sorted: Spread<Pairs>): Promise<Float64Array> {
  const values = sorted.rows.value;
  const runs: { value: number; start: number; end: number }[] = [];
  const positions = new Float64Array(values.length);
  const first = sorted.starts[exchange.partition];
  for (let start = 0, end = 1; start < values.length; start = end++) {
    while (end < values.length && values[end] === values[start]) end++;
    positions.fill(first + (start + end) / 2, start, end);
    if (start > 0 && end < values.length) continue;
    runs.push({ value: values[start], start: first + start, end: first + end });
  }
  const outerRuns = (await exchange.share('ties', runs)).flat();
  for (const { value, start, end } of runs) {
    const tied = outerRuns.filter((run) => run.value === value);
    positions.fill((tied[0].start + tied[tied.length - 1].end) / 2, start - first, end - first);
  }
  return positions;
}

/** Replaces `value` by its positions, and swaps the two columns. */
async function rankAndSwap(exchange: Exchange, pairs: Pairs): Promise<Pairs> {
  const sorted = await sortFalling(exchange, pairs);
  return { value: sorted.rows.other, other: await meanPositions(exchange, sorted) };
}

export async function correlate(exchange: Exchange, pairs: Pairs): Promise<Correlation> {
  const half = await rankAndSwap(exchange.within('first'), pairs);
  const ranked = await rankAndSwap(exchange.within('second'), half);
  return {
    pearson: await pearson(exchange.within('pearson'), pairs),
    spearman: await pearson(exchange.within('spearman'), ranked),
    rows: sum(await exchange.share('rows', pairs.value.length)),
  };
}
