import type { Values } from '../../api/analyses/declaration.ts';
import { InputError } from '../../api/errors.ts';
import type { Result, Row } from '../../executor/publish/read-result.ts';

/** A few hundred megabytes. */
const MOST_ROWS_HELD = 2 ** 21;

/** Each kind has ids of its own. */
const keyOf = (id: unknown, kind: unknown): string => JSON.stringify(kind ?? '') + String(id);

/**
 * The nodes from the origin to `end`, each with its first measure. One pass over the table holds
 * the rows that may come before `end`. Only if they are too many does the path take more passes.
 */
export async function tracePath(
  result: Result,
  { table, measures, path }: Values,
  end: Row,
  mostHeld = MOST_ROWS_HELD,
): Promise<Row[]> {
  const [{ column: length }] = Object.values(measures);
  const { column: parent } = measures[path!];
  const lengthOf = (row: Row): number => Number(row[length]);

  /** The row `wanted`, and those whose length is nearest below `most`. */
  async function readRows(wanted: string, most: number): Promise<Map<string, Row>> {
    const held = new Map<string, Row>();
    let floor = -Infinity;
    for await (const row of result.rows(table)) {
      if (lengthOf(row) > most) continue;
      const key = keyOf(row.id, row.kind);
      if (key === wanted || lengthOf(row) > floor) held.set(key, row);
      if (held.size < mostHeld) continue;
      floor = Float64Array.from(held.values(), lengthOf).sort()[mostHeld >> 1];
      for (const [other, each] of held) {
        if (other !== wanted && lengthOf(each) <= floor) held.delete(other);
      }
    }
    return held;
  }

  const passed = new Map([[keyOf(end.id, end.kind), end]]);
  let held = new Map<string, Row>();
  for (let row = end; row[parent];) {
    const key = keyOf(row[parent], row[`${parent}_kind`]);
    if (!held.has(key)) held = await readRows(key, lengthOf(row));
    if (!held.has(key) || passed.has(key)) {
      throw new InputError(
        `the path to ${JSON.stringify(end.id)} breaks at ${JSON.stringify(row.id)}; ${table} in ${result.uri} was changed after the run`,
      );
    }
    row = held.get(key)!;
    passed.set(key, row);
  }
  return Array.from(passed.values(), ({ id, kind, label, [length]: value }) => ({
    id,
    ...(kind && { kind }),
    ...(label && { label }),
    [length]: value,
  })).reverse();
}
