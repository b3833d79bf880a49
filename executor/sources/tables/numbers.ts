export type DecimalMark = '.' | ',';

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** Digits in groups of three, then perhaps a fraction. */
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,'’ \u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
/** `1,234` and `1.234` are each a thousand times larger in one convention than in the other. */
const TWO_WAYS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** How R, pandas, databases and spreadsheets write a missing number. */
const MISSING = /^(?:|na|n\/a|#n\/a|nan|null|none|\\n|-)$/i;

export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

export function isNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text, '.'));
}

export function needsDecimalMark(text: string): boolean {
  return TWO_WAYS.test(text);
}

/** NaN if the text is no number, or is like `1,234` while the decimal mark is not known. */
export function parseNumber(text: string, mark: DecimalMark | undefined): number {
  if (TWO_WAYS.test(text)) {
    if (!mark && text.includes(',')) return NaN;
    return Number(text.replace(mark === ',' ? '.' : ',', '').replace(',', '.'));
  }
  const separator = GROUPED.exec(text)?.[1];
  const digits = (separator ? text.replaceAll(separator, '') : text).replace(',', '.');
  return PLAIN.test(digits) ? Number(digits) : NaN;
}

/** The decimal mark that these cells prove, if they prove just one. */
export function decimalMarkOf(cells: string[]): DecimalMark | undefined {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    if (TWO_WAYS.test(cell) || !isNumber(cell)) continue;
    const separator = GROUPED.exec(cell)?.[1];
    for (const mark of ['.', ','] as const) {
      if (separator === mark) marks.add(mark === '.' ? ',' : '.');
      else if (cell.includes(mark)) marks.add(mark);
    }
  }
  return marks.size === 1 ? [...marks][0] : undefined;
}

/**
 * Reads up to 15 digits and a decimal point without making a string; anything else gives NaN.
 * Both sides of the division are exact, so the result is the nearest float.
 */
export function readShortDecimal(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  let point = -1;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit >= 0 && digit <= 9) value = value * 10 + digit;
    else if (bytes[at] === 0x2e && point < 0) point = at;
    else return NaN;
  }
  const digits = end - start - (point < 0 ? 0 : 1);
  if (digits === 0 || digits > 15) return NaN;
  return point < 0 ? value : value / POWERS_OF_TEN[end - point - 1];
}
