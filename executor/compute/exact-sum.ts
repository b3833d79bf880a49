// A total over partitions must not depend on the order of its terms. So each term is cut into two
// pieces on fixed grids, where floating-point addition is exact (Demmel and Nguyen, 2013).
import { sum } from '../columns/rows.ts';

/** A coarse part and a fine part, each of which adds up exactly, in any order. */
export type SplitSum = [number, number];

/** The fine grid for this many terms still holds for twice as many. */
const MOST_TERMS = 2 ** 30;

const powerAbove = (value: number): number => 2 ** (Math.ceil(Math.log2(value)) + 1);

/** For terms whose sizes total at most `bound`. */
export const coarseGrid = (bound: number): number => powerAbove(bound);

export const fineGrid = (coarse: number, terms: number): number =>
  1.5 * powerAbove(terms) * coarse * 2 ** -52;

export const onGrid = (term: number, grid: number): number => term + grid - grid;

export function splitSum(terms: Float64Array, bound: number): SplitSum {
  const coarse = coarseGrid(bound);
  const fine = fineGrid(coarse, MOST_TERMS);
  let coarseSum = 0;
  let fineSum = 0;
  for (let i = 0; i < terms.length; i++) {
    const rounded = onGrid(terms[i], coarse);
    coarseSum += rounded;
    fineSum += onGrid(terms[i] - rounded, fine);
  }
  return [coarseSum, fineSum];
}

export function totalOf(sums: SplitSum[]): number {
  return sum(sums.map(([coarse]) => coarse)) + sum(sums.map(([, fine]) => fine));
}
