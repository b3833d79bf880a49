import type { Bin } from '../../report/report-data.ts';
import { extremesOf, joinExtremes, sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';

/** Values below 8 have a bin each. From there on, each doubling has four. */
const EXACT = 8;
const BINS = 128;
const EVEN_BINS = 48;

function binOf(value: number): number {
  if (value < EXACT) return value;
  const shift = 29 - Math.clz32(value);
  return shift * 4 + (value >>> shift);
}

function lowestIn(bin: number): number {
  return bin < EXACT ? bin : (4 + (bin % 4)) * 2 ** (Math.floor(bin / 4) - 1);
}

async function addUp(
  exchange: Exchange,
  own: Uint32Array,
  rangeOf: (bin: number) => Omit<Bin, 'count'>,
): Promise<Bin[]> {
  const all = await exchange.share('bins', own);
  const bins = Array.from(own, (_, bin) => ({
    ...rangeOf(bin),
    count: sum(all.map((counts) => counts[bin])),
  }));
  return bins.filter(({ count }) => count > 0);
}

/** The distribution of a count over all partitions, in bins that widen, without the empty ones. */
export function wideningBins(exchange: Exchange, values: Uint32Array): Promise<Bin[]> {
  const own = new Uint32Array(BINS);
  for (let i = 0; i < values.length; i++) own[binOf(values[i])]++;
  return addUp(exchange, own, (bin) => ({ from: lowestIn(bin), to: lowestIn(bin + 1) - 1 }));
}

/** The same for any finite values, in bins of one round width. */
export async function evenBins(
  exchange: Exchange,
  values: ArrayLike<number>,
  whole: boolean,
): Promise<Bin[]> {
  const [least, most] = joinExtremes(await exchange.share('extremes', extremesOf(values)));
  const narrowest = Math.max(
    (most - least) / EVEN_BINS || Math.abs(most) || 1,
    whole ? 1 : 1e-300,
    Math.abs(most) * 1e-9,
  );
  const decade = 10 ** Math.floor(Math.log10(narrowest));
  const width = decade * ([1, 2, 5].find((times) => times * decade >= narrowest) ?? 10);
  const first = Math.floor(least / width);
  const own = new Uint32Array(EVEN_BINS + 2);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) own[Math.floor(values[i] / width) - first]++;
  }
  const edge = (bin: number): number => Number(((first + bin) * width).toPrecision(12));
  return addUp(exchange, own, (bin) => ({ from: edge(bin), to: edge(bin + 1) - Number(whole) }));
}
