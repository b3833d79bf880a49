// The SQL types that cells of text are given for `where`.
import { parseJson } from '../../../api/parse-json.ts';
import { isMissing, parseNumber, type DecimalMark } from '../tables/numbers.ts';

/** For each type, a cell as DuckDB casts it to that type, or undefined if it is of another. */
type Reading = (cell: string, mark?: DecimalMark) => string | undefined;

const matching =
  (pattern: RegExp): Reading =>
  (cell) =>
    pattern.test(cell) ? cell : undefined;
const listOf =
  (kind: string): Reading =>
  (cell) => {
    const list = cell.startsWith('[') ? parseJson(cell) : undefined;
    return Array.isArray(list) && list.every((item) => item === null || typeof item === kind)
      ? cell
      : undefined;
  };

/** Narrowest first. Digits after a zero are a code, not a number. */
const READINGS: Record<string, Reading> = {
  BIGINT: matching(/^-?(?:0|[1-9]\d{0,17})$/),
  HUGEINT: matching(/^-?(?:0|[1-9]\d{0,37})$/),
  DOUBLE(cell, mark) {
    const number = /^0\d/.test(cell) ? NaN : parseNumber(cell, mark);
    return Number.isNaN(number) ? undefined : String(number);
  },
  BOOLEAN: matching(/^(?:true|false)$/i),
  DATE: matching(/^\d{4}-\d\d-\d\d$/),
  TIMESTAMPTZ: matching(
    /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?(?:Z|[+-]\d\d(?::?\d\d)?| UTC)?)?)?$/,
  ),
  'VARCHAR[]': listOf('string'),
  'DOUBLE[]': listOf('number'),
  'JSON[]': listOf('object'),
  JSON: matching(/^\{\s*["}]/),
  VARCHAR: (cell) => cell,
};
const TYPES = Object.keys(READINGS);

/** The narrowest type that nearly all cells have; null if none has a value. */
export function typeOfCells(cells: string[], mark?: DecimalMark): string | null {
  const values = cells.filter((cell) => !isMissing(cell));
  if (values.length === 0) return null;
  const fits = (type: string): boolean =>
    values.filter((cell) => READINGS[type](cell, mark) !== undefined).length >=
    values.length * 0.95;
  return TYPES.find(fits)!;
}

/** A cell that does not fit its column's type gets a wider one, so `1.5` is never rounded to `2`. */
export function typedCell(
  cell: string,
  type: string,
  mark?: DecimalMark,
): [type: string, value: string | null] {
  if (cell === '' || (type !== 'VARCHAR' && isMissing(cell))) return [type, null];
  for (const wider of TYPES.slice(TYPES.indexOf(type))) {
    const value = READINGS[wider](cell, mark);
    if (value !== undefined) return [wider, value];
  }
  return ['VARCHAR', cell];
}

/** Why a row is bad if the condition gives an error for it. */
export function undecided(role: string): string {
  return `${role}.where cannot be worked out, since a value does not fit its use there`;
}
