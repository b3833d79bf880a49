import type { Bin } from '../../report/report-data.ts';
import { sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';

/** Values below 8 have a bin each. From there on, each doubling has four. */
const EXACT = 8;
const BINS = 128;

function binOf(value: number): number {
  if (value < EXACT) return value;
  const shift = 29 - Math.clz32(value);
  return shift * 4 + (value >>> shift);
}

function lowestIn(bin: number): number {
  return bin < EXACT ? bin : (4 + (bin % 4)) * 2 ** (Math.floor(bin / 4) - 1);
}

/** The distribution of a value over all partitions, without its empty bins. */
export async function shareBins(
  exchange: Exchange,
  name: string,
  values: Uint32Array,
): Promise<Bin[]> {
  const own = new Uint32Array(BINS);
  for (let i = 0; i < values.length; i++) own[binOf(values[i])]++;
  const all = await exchange.share(name, own);
  return Array.from(own, (_, bin) => ({
    from: lowestIn(bin),
    to: lowestIn(bin + 1) - 1,
    count: sum(all.map((counts) => counts[bin])),
  })).filter(({ count }) => count > 0);
}
