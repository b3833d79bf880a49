// `where`: from the user's text to SQL that is known to read nothing but the columns of one row.
import type { DuckDBConnection } from '@duckdb/node-api';
import { InputError } from '../../../api/errors.ts';
import { excerpt } from '../wording.ts';
import { openSandbox } from './sandbox.ts';
import {
  checkRowOnly,
  expressionsIn,
  lambdaParameters,
  unchainCalls,
  parseSql,
  type Expression,
  type Refuse,
} from './syntax-tree.ts';

export interface Condition {
  field: string;
  /** As DuckDB writes it, with each dotted path and position turned into one column. */
  sql: string;
  /** By name, or by position from 1. */
  columns: (string | number)[];
}

export function parseCondition(role: string, text: string): Promise<Condition> {
  const field = `${role}.where`;
  const refuse: Refuse = (reason) => {
    throw new InputError(`${field} is refused: ${excerpt(reason)}.`);
  };
  return inSandbox(async (connection) => {
    // Only a lone expression parses both with and without brackets.
    await parseSql(connection, `SELECT 1 WHERE ${text}`, refuse);
    const tree = await parseSql(connection, `SELECT (${text}\n)`, refuse);
    await checkRowOnly(connection, tree, refuse);
    unchainCalls(tree);
    const bound = lambdaParameters(tree);
    const columns = flattenColumns(
      [...expressionsIn(tree)].filter((node) => !bound.includes(node.column_names?.[0] as string)),
    );
    const written = await connection.runAndReadAll('SELECT json_deserialize_sql($1::JSON)', [
      JSON.stringify(tree),
    ]);
    return { field, sql: String(written.getRows()[0][0]).replace(/^SELECT /, ''), columns };
  });
}

function flattenColumns(expressions: Expression[]): Condition['columns'] {
  const columns = new Map<string, string | number>();
  for (const node of expressions) {
    const column =
      node.class === 'POSITIONAL_REFERENCE' ? Number(node.index) : node.column_names?.join('.');
    if (column === undefined) continue;
    const name = nameOf(column);
    // SQL's names have no case.
    if (!columns.has(name.toLowerCase())) columns.set(name.toLowerCase(), column);
    delete node.index;
    Object.assign(node, { class: 'COLUMN_REF', type: 'COLUMN_REF', column_names: [name] });
  }
  return [...columns.values()];
}

function nameOf(column: string | number): string {
  return typeof column === 'number' ? `column ${column}` : column;
}

/** The select items that give the condition its columns, from the SQL of their values. */
export function columnItems({ columns }: Condition, values: string[]): string[] {
  return columns.map((column, at) => `${values[at]} AS "${nameOf(column).replaceAll('"', '""')}"`);
}

/** Null where the condition cannot be worked out, as when a cast fails. */
export function verdictItem({ sql }: Condition): string {
  return `try(coalesce((${sql})::BOOLEAN, false))`;
}

/** Why DuckDB cannot apply the condition to columns of these types, if it cannot. */
export async function typeProblem(
  connection: DuckDBConnection,
  condition: Condition,
  types: string[],
): Promise<string | undefined> {
  const items = [
    '1',
    ...columnItems(
      condition,
      types.map((type) => `NULL::${type}`),
    ),
  ];
  try {
    const result = await connection.runAndReadAll(
      `DESCRIBE SELECT ${condition.sql} FROM (SELECT ${items.join(', ')})`,
    );
    const type = String(result.getRows()[0][1]);
    return type === 'BOOLEAN' ? undefined : `it gives ${type}, not true or false`;
  } catch (error) {
    return (error as Error).message.split('\n')[0].replace(/^\w+ Error: |\.$/g, '');
  }
}

export function refuseTypes({ field }: Condition, problem: string): never {
  throw new InputError(`${field} does not fit the input's columns: ${excerpt(problem)}.`);
}

/**
 * Text has no types, so those of the sample are only a first choice: `zip LIKE '9%'` needs text,
 * and a key that the sample lacks may hold anything.
 */
export function settleTypes(condition: Condition, seen: (string | null)[]): Promise<string[]> {
  const first = seen.map((type) => type ?? 'VARCHAR');
  const choices = [
    first,
    ...seen.map((_, at) => first.with(at, 'VARCHAR')),
    ...['DOUBLE', 'BOOLEAN', 'TIMESTAMPTZ'].map((other) => seen.map((type) => type ?? other)),
    ...seen.flatMap((type, at) =>
      type ? [] : ['DOUBLE', 'BOOLEAN'].map((other) => first.with(at, other)),
    ),
    seen.map(() => 'VARCHAR'),
  ];
  return inSandbox(async (connection) => {
    for (const types of choices)
      if (!(await typeProblem(connection, condition, types))) return types;
    return refuseTypes(condition, (await typeProblem(connection, condition, first))!);
  });
}

export async function inSandbox<T>(work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
  const sandbox = await openSandbox();
  return work(sandbox.connection).finally(() => sandbox.close());
}
