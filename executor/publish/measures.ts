// An answer's columns, on their way into tables and summaries.
import type { Chosen } from '../../api/analyses/catalogue.ts';
import type { Measure } from '../../api/analyses/declaration.ts';
import type { Frame } from '../columns/frame.ts';
import { sequence } from '../columns/rows.ts';
import { textAt } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Valued } from '../exchange/spread-rows.ts';
import { nameNodes, type Namer, type NameSource } from './naming.ts';

/** A `node` column holds node numbers, and is written as their ids. */
export interface Measured {
  name: string;
  type: 'integer' | 'float' | 'node';
  values: Float64Array | Uint32Array;
}

/** Named by `nameOf`, and left out where that gives no name. */
export function measuredColumns(
  { output, wholeNumbers }: Chosen,
  values: Record<string, Measured['values']>,
  nameOf: (measure: Measure, key: string) => string | undefined = ({ column }) => column,
): Measured[] {
  return Object.entries(output.shape === 'groups' ? {} : output.measures).flatMap(
    ([key, measure]) => {
      const name = nameOf(measure, key);
      const type = measure.type === 'number' ? (wholeNumbers ? 'integer' : 'float') : measure.type;
      return name === undefined ? [] : [{ name, type, values: values[key] }];
    },
  );
}

/** In a frame of measures the first is `value`, by which frames are sorted. */
export const measureKey = (index: number): string => (index === 0 ? 'value' : `measure${index}`);

export function measureFrame(columns: Measured[]): Valued {
  return Object.fromEntries(columns.map(({ values }, i) => [measureKey(i), values])) as Valued;
}

/** A namer for each `node` column, by its name. */
export async function nameColumns(
  exchange: Exchange,
  source: NameSource,
  columns: Measured[],
): Promise<Record<string, Namer>> {
  const named = columns.filter(({ type }) => type === 'node');
  if (named.length === 0) return {};
  const numbers = named.map(({ values }) => values as Uint32Array);
  const namers = await nameNodes(exchange, source, numbers);
  return Object.fromEntries(named.map(({ name }, i) => [name, namers[i]]));
}

export type Measures = Record<string, number | string | undefined>;

/** Reads a few rows of a `measureFrame` by the columns' names. What a node lacks is undefined. */
export async function readMeasures(
  exchange: Exchange,
  source: NameSource,
  columns: Measured[],
  rows: Frame,
): Promise<(row: number) => Measures> {
  const few = columns.map((column, i) => ({
    ...column,
    values: rows[measureKey(i)] as Uint32Array,
  }));
  const namers = await nameColumns(exchange.within('measures'), source, few);
  const readers: ((row: number) => Measures[string])[] = [];
  for (const { name, type, values } of few) {
    if (type === 'node') {
      const { id } = await namers[name](sequence(values.length));
      readers.push((row) => textAt(id, row) || undefined);
    } else {
      readers.push((row) => (Number.isFinite(values[row]) ? values[row] : undefined));
    }
  }
  return (row) => Object.fromEntries(columns.map(({ name }, i) => [name, readers[i](row)]));
}
