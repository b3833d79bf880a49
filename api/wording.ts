/** `1,234,567`. Not by `Intl`, whose first use costs more than reading a small graph. */
export function formatCount(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(noun: string): string {
  return `${noun.replace(/(?<![aeiou])y$/, 'ie')}s`;
}

/** `1 node`, `2,000 nodes`, `3 communities` */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural(noun)}`;
}

/** Three significant digits, or the whole number from 1,000 up. */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-5))
    return value.toExponential(2).replace(/\.?0+e/, 'e');
  return size >= 1000 ? formatCount(value) : String(Number(value.toPrecision(3)));
}

/** `strong_component` and `strongComponent` are both `Strong component`. */
export function inWords(name: string): string {
  const rest = name.slice(1).replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return name.charAt(0).toUpperCase() + rest.replaceAll('_', ' ');
}

export function byteSize(bytes: number): string {
  const units = ['KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const unit = units.findLastIndex((_, index) => bytes >= 1024 ** (index + 1));
  if (unit < 0) return counted(bytes, 'byte');
  return `${(bytes / 1024 ** (unit + 1)).toFixed(1)} ${units[unit]}`;
}
