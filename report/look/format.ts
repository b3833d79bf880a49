import { formatNumber } from '../../api/wording.ts';

/** As `formatNumber`, but with trailing zeros, so that a column of them reads evenly. */
export function formatScore(value: number): string {
  return value >= 1e-5 && value < 999.5 ? value.toPrecision(3) : formatNumber(value);
}

/** `1.2M`, for axes. */
export function formatShort(value: number): string {
  const size = Math.abs(value);
  if (size < 1000 || size >= 1e15) return formatNumber(value);
  return value.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
}

export function formatBytes(bytes: number): string {
  const step = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${formatNumber(bytes / 1000 ** step)} ${['B', 'kB', 'MB', 'GB', 'TB'][step]}`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 1) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 120) return `${formatNumber(seconds)} s`;
  return seconds < 7200 ? `${formatNumber(seconds / 60)} min` : `${formatNumber(seconds / 3600)} h`;
}
