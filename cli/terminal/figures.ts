// Not `Intl`, whose first use costs more than reading a small graph.

export const count = (value: number): string => String(value).replace(/\B(?=(\d{3})+$)/g, ',');

export const counted = (value: number, noun: string): string =>
  `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export function duration(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${Math.floor(seconds % 60)} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function byteSize(bytes: number): string {
  const units = ['KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const unit = units.findLastIndex((_, index) => bytes >= 1024 ** (index + 1));
  if (unit < 0) return counted(bytes, 'byte');
  return `${(bytes / 1024 ** (unit + 1)).toFixed(1)} ${units[unit]}`;
}

/** Decimals that give the largest of some scores four digits, so that their points line up. */
export function scoreFormat(largest: number): (score: number) => string {
  const decimals = largest > 0 ? Math.max(0, Math.min(20, 3 - Math.floor(Math.log10(largest)))) : 0;
  return (score) => score.toFixed(decimals);
}
