import { InputError } from '../../../api/errors.ts';
import type { SourcePlan } from '../plan.ts';
import { positionsNamed, wantedColumns } from '../tables/columns.ts';
import { quoted } from '../wording.ts';
import type { ParquetFile } from './parquet-files.ts';

/** A column of the file in SQL. It goes by position, so no name of the user's enters a query. */
export interface Column {
  sql: string;
  type: string;
}

const INTEGER = /^(?:U?(?:TINYINT|SMALLINT|INTEGER)|BIGINT)$/;
const FLOAT = /^(?:FLOAT|DOUBLE)$/;
const NESTED = /^(?:STRUCT|MAP|UNION|VARIANT)|\]$/;

/** The planned columns in this file, in the order of `EDGE` or `NODE`. */
export function columnsOf(plan: SourcePlan, file: ParquetFile): (Column | undefined)[] {
  const source = plan.origin ?? file.stored.uri;
  const names = file.columns.map(({ name }) => name);
  return wantedColumns(plan.request).map(({ field, holds }, index) => {
    const name = plan.parquetColumns![index];
    if (name === null) return undefined;
    const [position] = positionsNamed(names, name);
    if (position === undefined) {
      throw new InputError(
        `${source} has no column ${quoted(name)}, which the first file has. Name only files of one kind, with a glob.`,
      );
    }
    const { type, rounded } = file.columns[position];
    if (holds === 'id' && rounded) {
      throw new InputError(
        `${field}: the column ${quoted(name)} of ${source} holds ${rounded}, which cannot be read exactly. Write the ids as text or integers.`,
      );
    }
    if (holds !== 'text' && NESTED.test(type)) {
      throw new InputError(
        `${field}: the column ${quoted(name)} of ${source} holds lists or records. Give each value a row and a column of its own.`,
      );
    }
    return { sql: `c${position}`, type };
  });
}

export function select(file: ParquetFile, items: string[], firstRow: number, rows: number): string {
  const aliases = file.columns.map((_, position) => `c${position}`).join(', ');
  const all = file.rowGroups.reduce((sum, group) => sum + group.rows, 0);
  // DuckDB skips the row groups outside this range without reading them.
  const range = `WHERE file_row_number BETWEEN ${firstRow} AND ${firstRow + rows - 1}`;
  return `SELECT ${items.join(', ')} FROM ${file.table} AS t(${aliases}) ${rows < all ? range : ''}`;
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
