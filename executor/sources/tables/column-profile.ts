// What the first values of a column say about whether it can hold the ends of edges.
import { isMissing, isNumber } from './numbers.ts';

const DATE =
  /^(?:\d{4}[-/](?:0?[1-9]|1[0-2])(?:[-/]\d\d?(?:[T ].*)?)?|\d\d?[/.-]\d\d?[/.-]\d{4}(?: .*)?|\d\d?:\d\d(?::\d\d)?)$/;
const TIME_NAME = /(?:^|[^a-z])(?:time|timestamp|date|year|month|ts)$/i;

export interface Profile {
  position: number;
  name?: string;
  cells: string[];
  values: Set<string>;
  numeric: boolean;
  /** What it holds, if that is hardly ever an id. */
  unfit?: 'nothing' | 'dates' | 'fractions' | 'flags' | 'records';
  /** No value comes twice. */
  unique: boolean;
  /** Each value is one more than the last, or they are Unix times in order. */
  counts: boolean;
}

export function profileOf(rows: string[][], position: number, name?: string): Profile {
  const cells = rows.map((row) => row[position] ?? '');
  const present = cells.filter((cell) => !isMissing(cell));
  const values = new Set(present);
  const mostly = (test: (cell: string) => boolean): boolean =>
    present.filter(test).length >= present.length * 0.9;
  const numeric = mostly(isNumber);
  const tests = {
    nothing: present.length === 0,
    dates: mostly((cell) => DATE.test(cell)) || (numeric && TIME_NAME.test(name ?? '')),
    fractions:
      numeric &&
      present.filter((cell) => /[.,]\d*[1-9]/.test(cell) && !/e\+/i.test(cell)).length * 2 >=
        present.length,
    flags: mostly((cell) => /^(?:true|false)$/i.test(cell)),
    records: mostly((cell) => /^(?:\{.*\}|\[.*\])$/s.test(cell) && !/^\{[\da-f-]+\}$/i.test(cell)),
  };
  return {
    position,
    name,
    cells,
    values,
    numeric,
    unfit: (Object.keys(tests) as (keyof typeof tests)[]).find((kind) => tests[kind]),
    unique: cells.length > 1 && values.size === cells.length,
    counts: cells.length > 1 && (isRowNumbers(cells) || isClock(cells)),
  };
}

function isRowNumbers(cells: string[]): boolean {
  return cells.every((cell, row) => cell !== '' && Number(cell) === Number(cells[0]) + row);
}

function isClock(cells: string[]): boolean {
  return cells.every(
    (cell, row) => /^1\d{9}(?:\d{3})?$/.test(cell) && cell >= (cells[row - 1] ?? ''),
  );
}

/** The share of the smaller and of the larger set of values that the two have in common. */
export function overlap(a: Profile, b: Profile): { ofSmaller: number; ofLarger: number } {
  let shared = 0;
  for (const value of a.values) if (b.values.has(value)) shared++;
  const sizes = [a.values.size, b.values.size];
  return {
    ofSmaller: shared / (Math.min(...sizes) || 1),
    ofLarger: shared / (Math.max(...sizes) || 1),
  };
}

/** One column is a copy of the other. */
export function areCopies(a: Profile, b: Profile): boolean {
  return a.cells.filter((cell, row) => cell === b.cells[row]).length * 2 > a.cells.length;
}

/** Each value always comes with the same one of the other, as a code does with its name. */
export function areSynonyms(a: Profile, b: Profile): boolean {
  const pairs = new Set(
    a.cells.flatMap((cell, row) =>
      a.values.has(cell) && b.values.has(b.cells[row]) ? [`${cell}\0${b.cells[row]}`] : [],
    ),
  );
  return (
    !a.unique &&
    pairs.size < a.cells.length * 0.7 &&
    pairs.size <= Math.min(a.values.size, b.values.size) * 1.1
  );
}
