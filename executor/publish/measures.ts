// An answer's columns, on their way into tables and summaries.
import type { Chosen } from '../../api/analyses/catalogue.ts';
import type { Measure } from '../../api/analyses/declaration.ts';
import type { Frame } from '../columns/frame.ts';
import { textAt } from '../columns/text-column.ts';
import type { Nodes } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Valued } from '../exchange/spread-rows.ts';
import { nameNodes } from './node-columns.ts';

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

export type Measures = Record<string, number | string | undefined>;

/** Reads a few rows of a `measureFrame` by the columns' names. What a node lacks is undefined. */
export async function readMeasures(
  exchange: Exchange,
  nodes: Nodes,
  columns: Measured[],
  rows: Frame,
): Promise<(row: number) => Measures> {
  const readers: ((row: number) => Measures[string])[] = [];
  for (const [index, { type }] of columns.entries()) {
    const values = rows[measureKey(index)] as Uint32Array;
    if (type === 'node') {
      const namer = await nameNodes(exchange.within(`measure-${index}`), nodes, values);
      readers.push((row) => textAt(namer(Uint32Array.of(row)).id, 0) || undefined);
    } else {
      readers.push((row) => (Number.isFinite(values[row]) ? values[row] : undefined));
    }
  }
  return (row) => Object.fromEntries(columns.map(({ name }, i) => [name, readers[i](row)]));
}
