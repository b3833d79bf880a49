import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DuckDBInstance, type DuckDBAppender, type DuckDBConnection } from '@duckdb/node-api';
import { textAt } from '../../columns/text-column.ts';
import type { Cell, PartLayout, PartSlices, TableColumn } from '../table-part.ts';

const SQL_TYPES = { text: 'VARCHAR', integer: 'BIGINT', float: 'DOUBLE' } as const;

export function encodeParquet(slices: PartSlices, tempDir: string): Promise<Uint8Array> {
  return withParquetFile(tempDir, async (connection, file) => {
    let appender: DuckDBAppender | undefined;
    for await (const { rows, columns } of slices) {
      appender ??= await createTable(connection, columns);
      for (let row = 0; row < rows; row++) {
        for (const column of columns) appendCell(appender, column, row);
        appender.endRow();
      }
    }
    appender?.closeSync();
    await connection.run('COPY part TO $file (FORMAT parquet, COMPRESSION snappy)', { file });
    return readFile(file);
  });
}

/** The rows of a part, each as its cells in column order. */
export function decodeParquet(
  bytes: Uint8Array,
  { columns, where, tempDir }: PartLayout,
): Promise<Cell[][]> {
  // Text comes as bytes, because the client's own decoder drops a leading U+FEFF.
  const cells = columns.map(({ name, type }) =>
    type === 'text' ? `encode(${quoted(name)})` : `${quoted(name)}::DOUBLE`,
  );
  const filter = where === undefined ? '' : `WHERE ${quoted(where.column)} = $text`;
  const sql = `SELECT ${cells.join(', ')} FROM read_parquet($file, hive_partitioning = false) ${filter}`;
  return withParquetFile(tempDir, async (connection, file) => {
    await writeFile(file, bytes);
    const result = await connection.runAndReadAll(sql, {
      file,
      ...(where && { text: where.text }),
    });
    return result
      .getRowsJS()
      .map((row) =>
        row.map((cell) =>
          cell instanceof Uint8Array ? Buffer.from(cell).toString() : (cell as Cell),
        ),
      );
  });
}

/** Some columns of a part as CSV, which is read faster than DuckDB's client hands over rows. */
export function parquetAsCsv(
  bytes: Uint8Array,
  columns: string[],
  tempDir: string,
): Promise<Uint8Array> {
  const rows = `SELECT ${columns.map(quoted).join(', ')} FROM read_parquet($file, hive_partitioning = false)`;
  return withParquetFile(tempDir, async (connection, file) => {
    const csv = `${file}.csv`;
    await writeFile(file, bytes);
    await connection.run(`COPY (${rows}) TO $csv (FORMAT csv, HEADER)`, { file, csv });
    return readFile(csv);
  });
}

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

async function createTable(
  connection: DuckDBConnection,
  columns: TableColumn[],
): Promise<DuckDBAppender> {
  const definitions = columns.map(({ name, type }) => `${quoted(name)} ${SQL_TYPES[type]}`);
  await connection.run(`CREATE TABLE part (${definitions.join(', ')})`);
  return connection.createAppender('part');
}

function appendCell(appender: DuckDBAppender, column: TableColumn, row: number): void {
  if (column.type === 'text') appender.appendVarchar(textAt(column.values, row));
  else if (!Number.isFinite(column.values[row])) appender.appendNull();
  else if (column.type === 'integer') appender.appendBigInt(BigInt(column.values[row]));
  else appender.appendDouble(column.values[row]);
}

/** DuckDB reads and writes only files. One thread makes the bytes the same on every machine. */
async function withParquetFile<Result>(
  tempDir: string,
  use: (connection: DuckDBConnection, file: string) => Promise<Result>,
): Promise<Result> {
  const database = await DuckDBInstance.create(':memory:', {
    threads: '1',
    temp_directory: '',
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
  });
  const connection = await database.connect();
  const folder = await mkdtemp(join(tempDir, 'graphjob-part-'));
  try {
    return await use(connection, join(folder, 'part.parquet'));
  } finally {
    connection.closeSync();
    database.closeSync();
    await rm(folder, { recursive: true, force: true });
  }
}
