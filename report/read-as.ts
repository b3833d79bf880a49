import type { ReadAs } from '../api/summary.ts';

/** `from -> to, weighted by n; first: alice -> bob (3)` */
export function readAsInWords({ source, target, weight, sample }: ReadAs): string {
  const columns = `${source} -> ${target}${weight === undefined ? '' : `, weighted by ${weight}`}`;
  const amount = sample.weight === undefined ? '' : ` (${sample.weight})`;
  return `${columns}; first: ${sample.source} -> ${sample.target}${amount}`;
}
