// Pearson's and Spearman's coefficients between two columns that are spread over the partitions.
import { extremesOf, joinExtremes, sum } from '../columns/rows.ts';
import { splitSum, totalOf } from '../compute/exact-sum.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { sortFalling, type Spread } from '../exchange/spread-rows.ts';

export interface Correlation {
  pearson?: number;
  spearman?: number;
  rows: number;
}

type Pairs = { value: Float64Array; other: Float64Array };

/** Exact sums, so that the coefficient does not depend on the partitions. */
async function totals(
  exchange: Exchange,
  name: string,
  columns: Float64Array[],
  bound: number,
): Promise<number[]> {
  const all = await exchange.share(
    name,
    columns.map((terms) => splitSum(terms, bound)),
  );
  return columns.map((_, column) => totalOf(all.map((own) => own[column])));
}

async function pearson(exchange: Exchange, { value, other }: Pairs): Promise<number | undefined> {
  const sides = [value, other];
  const notes = await exchange.share('extremes', {
    rows: value.length,
    extremes: sides.map(extremesOf),
  });
  const rows = sum(notes.map((note) => note.rows));
  const scaled = sides.flatMap((values, side) => {
    const [least, most] = joinExtremes(notes.map(({ extremes }) => extremes[side]));
    // From 0 to 1, so that no square overflows and every sum has a bound.
    return most > least
      ? [values.map((one) => (one / 2 - least / 2) / (most / 2 - least / 2))]
      : [];
  });
  if (scaled.length < 2) return undefined;
  const sums = await totals(exchange, 'means', scaled, rows);
  const [x, y] = scaled.map((values, side) => values.map((one) => one - sums[side] / rows));
  const times = (a: Float64Array, b: Float64Array): Float64Array => a.map((one, i) => one * b[i]);
  const [xy, xx, yy] = await totals(
    exchange,
    'products',
    [times(x, y), times(x, x), times(y, y)],
    rows,
  );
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
