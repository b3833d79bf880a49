import { formatCount, formatNumber } from '../../api/wording.ts';

export function duration(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** For a column of values. Fractions get the decimals that give the largest four digits. */
export function columnFormat(values: number[]): (value: number) => string {
  const largest = Math.max(...values.map(Math.abs));
  if (values.every(Number.isInteger)) return formatCount;
  const decimals = Math.min(20, 3 - Math.floor(Math.log10(largest)));
  // Where those would leave one of them under two digits, each gets three of its own.
  const isLost = (value: number): boolean => value !== 0 && Math.abs(value) < 10 ** (1 - decimals);
  return decimals < 1 || values.some(isLost) ? formatNumber : (value) => value.toFixed(decimals);
}
