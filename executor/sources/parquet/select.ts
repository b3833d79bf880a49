import { InputError } from '../../../api/errors.ts';
import { partitionValue } from '../partitions.ts';
import type { SourcePlan } from '../plan.ts';
import { positionsNamed, wantedColumns } from '../tables/columns.ts';
import { quoted } from '../wording.ts';
import { typedCell, typeOfCells } from '../where/cell-types.ts';
import { columnItems, verdictItem, type Condition } from '../where/condition.ts';
import { REFUSAL, type FileColumn, type ParquetFile } from './parquet-files.ts';

/** A column of the file in SQL. It goes by position, so no name of the user's is parsed as SQL. */
export interface Column {
  sql: string;
  type: string;
}

const INTEGER = /^(?:U?(?:TINYINT|SMALLINT|INTEGER)|BIGINT)$/;
const FLOAT = /^(?:FLOAT|DOUBLE)$/;
const NESTED = /^(?:STRUCT|MAP|UNION|VARIANT)|\]$/;

/** The planned columns in this file, in the order of `wantedColumns`. */
export function columnsOf(
  plan: Pick<SourcePlan, 'request' | 'origin' | 'parquetColumns'>,
  file: ParquetFile,
): (Column | undefined)[] {
  const source = plan.origin ?? file.stored.uri;
  const names = file.columns.map(({ name }) => name);
  const { nullValues = [] } = plan.request.spec;
  const withNulls = (column: Column, holds: string): Column => {
    if (nullValues.length === 0 || (holds !== 'id' && holds !== 'anything')) return column;
    const isNull = `${asText(column)} IN (${nullValues.map(literal).join(', ')})`;
    return { ...column, sql: `(CASE WHEN ${isNull} THEN NULL ELSE ${column.sql} END)` };
  };
  return wantedColumns(plan.request).map(({ field, holds }, index) => {
    const name = plan.parquetColumns![index];
    if (name === null) return undefined;
    const [position] = positionsNamed(names, name);
    const partition = plan.request.partitions?.find((one) => one.name === name);
    if (position === undefined && partition) {
      const wanted = holds === 'anything' ? typeOfCells(partition.values) : null;
      const [type, value] = typedCell(partitionValue(file.stored.uri, name), wanted ?? 'VARCHAR');
      return withNulls(
        { sql: `try_cast(${value === null ? 'NULL' : literal(value)} AS ${type})`, type },
        holds,
      );
    }
    if (position === undefined) {
      throw new InputError(
        `${source} has no column ${quoted(name)}, which the first file has. Name only files of one kind, with a glob.`,
      );
    }
    const { type, sql, rounded } = file.columns[position];
    if (holds === 'id' && rounded) {
      throw new InputError(
        `${field}: the column ${quoted(name)} of ${source} holds ${rounded}, which cannot be read exactly. Write the ids as text or integers.`,
      );
    }
    if ((holds === 'id' || holds === 'number') && NESTED.test(type)) {
      throw new InputError(
        `${field}: the column ${quoted(name)} of ${source} holds lists or records. Name a field of a record by its dotted path, and give each value of a list a row of its own.`,
      );
    }
    return withNulls({ sql: holds === 'id' && type === 'BLOB' ? byteId(sql) : sql, type }, holds);
  });
}

/** Marks the column, so that `select` checks it. */
function byteId(sql: string): string {
  return `(${sql} /* id */)`;
}

/** Bytes that are not UTF-8 are spelt `\xFF`, so text that is spelt so may be another node's id. */
function refuseLookalikes({ name, sql }: FileColumn, from: string): string {
  const text = `try(decode(${sql}))`;
  const twin = `try_cast(${text} AS BLOB)`;
  const isLookalike = `contains(${text}, '\\x') AND ${twin}::VARCHAR = ${text} AND try(decode(${twin})) IS NULL`;
  const problem = `${REFUSAL}the column ${quoted(name)} holds bytes, and one id is text that spells other bytes, as \\xFF does. Write the ids as text or integers.`;
  return `SELECT count(CASE WHEN ${isLookalike} THEN error(${literal(problem)}) END) ${from};`;
}

function literal(text: string): string {
  return `'${text.replaceAll("'", "''").replaceAll('\0', "' || chr(0) || '")}'`;
}

/** With a condition, its verdict follows: 1 or 0, or 2 and the values for which it cannot be worked out. */
export function select(
  file: ParquetFile,
  items: string[],
  { firstRow, rows }: { firstRow: number; rows: number },
  where?: { condition: Condition; columns: Column[] },
): string {
  const all = file.rowGroups.reduce((sum, group) => sum + group.rows, 0);
  // DuckDB skips the row groups outside this range without reading them.
  const range = `WHERE file_row_number BETWEEN ${firstRow} AND ${firstRow + rows - 1}`;
  const from = `FROM ${file.table} ${rows < all ? range : ''}`;
  // In statements of their own, since an error in the middle of a stream of rows is lost.
  const checks = file.columns
    .filter(({ sql }) => items.some((item) => item.includes(byteId(sql))))
    .map((column) => refuseLookalikes(column, from))
    .join('');
  if (!where) return `${checks}SELECT ${items.join(', ')} ${from}`;
  const named = [
    '*',
    ...columnItems(
      where.condition,
      where.columns.map(({ sql }) => sql),
    ),
  ];
  const verdict = `coalesce(${verdictItem(where.condition)}::UTINYINT, 2)::UTINYINT`;
  const tested = where.columns.map(
    ({ sql }) => `CASE WHEN "#verdict" = 2 THEN ${sql}::VARCHAR END`,
  );
  return `${checks}SELECT ${[...items, '"#verdict"', ...tested].join(', ')} FROM (SELECT *, ${verdict} AS "#verdict" FROM (SELECT ${named.join(', ')} ${from}))`;
}

export function isInteger(column: Column): boolean {
  return INTEGER.test(column.type);
}

/** pandas turns a column of integers with a gap into floats, so `7.0` is `7`. */
export function asText({ sql, type }: Column): string {
  let text = `${sql}::VARCHAR`;
  if (type === 'BLOB') text = `coalesce(try(decode(${sql})), ${text})`;
  if (type.startsWith('DECIMAL')) text = `regexp_replace(${text}, '\\.0+$', '')`;
  if (FLOAT.test(type)) {
    const whole = `${sql} = floor(${sql}) AND abs(${sql}) < 1e18`;
    text = `CASE WHEN ${whole} THEN ${sql}::BIGINT::VARCHAR WHEN NOT isnan(${sql}) THEN ${text} END`;
  }
  return text;
}

export function asNumber({ sql }: Column): string {
  return `try_cast(${sql} AS DOUBLE)`;
}
