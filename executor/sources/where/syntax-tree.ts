// Checks a condition on the tree that DuckDB's own parser makes of it.
import type { DuckDBConnection } from '@duckdb/node-api';

export interface Expression {
  class: string;
  function_name?: string;
  catalog?: string;
  schema?: string;
  children?: object[];
  column_names?: string[];
  index?: unknown;
  lhs?: Expression;
  expr?: Expression;
}

/** Throws the reason why a condition is refused. */
export type Refuse = (reason: string) => never;

/** Whatever is not listed, such as a subquery, a window or `*`, looks beyond the row. */
const ROW_CLASSES = new Set(
  'BETWEEN CASE CAST COLLATE COLUMN_REF COMPARISON CONJUNCTION CONSTANT FUNCTION LAMBDA OPERATOR POSITIONAL_REFERENCE TYPE'.split(
    ' ',
  ),
);
/** DuckDB calls these consistent, but they read its settings, its catalogue or the machine. */
const ENVIRONMENT =
  /^(?:current_|pg_|duckdb_|get_current|json_(?:de)?serialize|has_\w+_privilege$)|^(?:getenv|getvariable|version|in_search_path|get_block_size)$/;
/** SQL's words for the time and the user, which are parsed as columns. */
const VALUE_WORD = /^(?:current_\w+|localtime(?:stamp)?|(?:session_)?user)$/i;

/** The tree of a statement. Numbers stay as written, since a constant may be above 2^53. */
export async function parseSql(
  connection: DuckDBConnection,
  sql: string,
  refuse: Refuse,
): Promise<{ statements: object[] }> {
  const result = await connection.runAndReadAll('SELECT json_serialize_sql($1::VARCHAR)', [sql]);
  const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };
  const tree = JSON.parse(
    result.getRows()[0][0] as string,
    (_key, value, context?: { source: string }) =>
      typeof value === 'number' && !Number.isSafeInteger(value) ? rawJSON(context!.source) : value,
  );
  if (tree.error) refuse(`it is not one SQL condition (${tree.error_message})`);
  return tree;
}

export function* expressionsIn(tree: unknown): Generator<Expression> {
  if (typeof tree !== 'object' || tree === null) return;
  if ('class' in tree) yield tree as Expression;
  for (const child of Object.values(tree)) yield* expressionsIn(child);
}

/** The names that a tree's lambdas bind. `payload -> 'key'` is parsed as one too, and binds none. */
export function lambdaParameters(tree: unknown): string[] {
  return [...expressionsIn(tree)]
    .filter((node) => node.class === 'LAMBDA' && node.expr!.class !== 'CONSTANT')
    .flatMap(({ lhs }) => [...expressionsIn(lhs)].flatMap((node) => node.column_names ?? []));
}

/** `name.lower()` is parsed as a function in the schema `name`. This makes it `lower(name)`. */
export function unchainCalls(tree: unknown): void {
  for (const node of [...expressionsIn(tree)]) {
    if (node.class !== 'FUNCTION' || !node.schema || node.schema === 'main') continue;
    const path = [node.catalog, node.schema].filter(Boolean);
    node.children!.unshift({
      class: 'COLUMN_REF',
      type: 'COLUMN_REF',
      alias: '',
      column_names: path,
    });
    node.catalog = node.schema = '';
  }
}

/** DuckDB calls it consistent. In `born.age(died)` the first argument is parsed as a schema. */
function isAgeToday({ function_name, children = [], schema }: Expression): boolean {
  const chained = Boolean(schema) && schema !== 'main';
  return function_name?.toLowerCase() === 'age' && children.length + Number(chained) < 2;
}

/** Allows only scalar functions whose value follows from their arguments, and macros made of them. */
export async function checkRowOnly(
  connection: DuckDBConnection,
  tree: unknown,
  refuse: Refuse,
  seen = new Set<string>(),
): Promise<void> {
  // The condition's own columns must be in the input, but these names are left to DuckDB.
  const inMacro = seen.size > 0;
  const names = inMacro
    ? [...expressionsIn(tree)].flatMap((node) => node.column_names ?? [])
    : lambdaParameters(tree);
  const word = names.find((name) => VALUE_WORD.test(name));
  if (word) refuse(`${word} is not allowed there`);
  if ([...expressionsIn(tree)].some(isAgeToday))
    refuse('age() of one time depends on the day of the run. Give it two');
  for (const { class: kind, function_name } of expressionsIn(tree)) {
    if (!ROW_CLASSES.has(kind))
      refuse(`it may look only at one row, so it cannot hold a ${kind.toLowerCase()}`);
    const name = function_name?.toLowerCase();
    if (name === undefined || seen.has(name) || !/\w/.test(name)) continue;
    seen.add(name);
    const refuseIt = (): never =>
      refuse(`${name}() is not allowed, as its value does not follow from the row alone`);
    if (ENVIRONMENT.test(name)) refuseIt();
    const overloads = await connection.runAndReadAll(
      'SELECT DISTINCT function_type, stability, macro_definition FROM duckdb_functions() WHERE lower(function_name) = $1',
      [name],
    );
    const usable = overloads.getRows().filter(([type]) => type === 'scalar' || type === 'macro');
    if (usable.length === 0) refuse(`DuckDB has no built-in function of one row named ${name}()`);
    for (const [type, stability, definition] of usable) {
      if (type === 'macro')
        await checkRowOnly(
          connection,
          await parseSql(connection, `SELECT ${String(definition)}`, refuseIt),
          refuseIt,
          seen,
        );
      else if (stability !== 'CONSISTENT') refuseIt();
    }
  }
}
