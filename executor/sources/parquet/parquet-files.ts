import { mkdtemp, open, rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import {
  DuckDBInstance,
  DuckDBStructType,
  type DuckDBConnection,
  type DuckDBDataChunk,
  type DuckDBType,
} from '@duckdb/node-api';
import { InputError } from '../../../api/errors.ts';
import { explainFileError } from '../../../storage/folder/file-errors.ts';
import type { Machine } from '../../machine.ts';
import { isParquet } from '../bytes/signatures.ts';
import { awaitedLater, type StoredFile } from '../bytes/stored-file.ts';
import { FIXED_CLOCK } from '../where/sandbox.ts';
import { roundedColumns, schemaQuery } from './rounded-columns.ts';

export interface RowGroup {
  firstRow: number;
  rows: number;
  /** Where its columns lie in the file. */
  from: number;
  to: number;
}

export interface FileColumn {
  name: string;
  type: string;
  sql: string;
  rounded?: string;
}

export interface ParquetFile {
  stored: StoredFile;
  /** An SQL table expression. Only the row groups that were fetched can be read from it. */
  table: string;
  /** The file's own `width` columns, and then the fields of its records by dotted path. */
  columns: FileColumn[];
  width: number;
  rowGroups: RowGroup[];
}

/** Starts an error that a query raises on purpose. */
export const REFUSAL = 'refused: ';

/** The length of the footer, then the signature. */
const TRAILER_BYTES = 8;
const COPY_BYTES = 64 * 2 ** 20;
const MIN_MEMORY_MIB = 256;

/** Opens Parquet files in DuckDB, one at a time. */
export class ParquetFiles {
  readonly #database: DuckDBInstance;
  readonly #connection: DuckDBConnection;
  readonly #folder: string;
  /** A link to a local file, or a sparse copy of the parts of a remote one that are needed. */
  #path = '';
  #linked = false;
  #opened = 0;
  #footer = 0;

  private constructor(database: DuckDBInstance, connection: DuckDBConnection, folder: string) {
    this.#database = database;
    this.#connection = connection;
    this.#folder = folder;
  }

  static async start(
    { tempDir, memoryBytes, threads }: Machine,
    filtered = false,
  ): Promise<ParquetFiles> {
    const folder = await mkdtemp(join(tempDir, 'graphjob-input-')).catch((error: unknown) => {
      throw explainFileError(error, 'write', tempDir);
    });
    const database = await DuckDBInstance.create(':memory:', {
      threads: String(Math.max(Math.floor(threads), 1)),
      memory_limit: `${Math.max(Math.floor(memoryBytes / 2 ** 21), MIN_MEMORY_MIB)}MiB`,
      temp_directory: '',
      enable_external_file_cache: 'false',
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
    });
    const connection = await database.connect();
    if (filtered) await connection.run(FIXED_CLOCK);
    return new ParquetFiles(database, connection, folder);
  }

  /** Reads the footer, and lets go of the file opened before. */
  async open(stored: StoredFile): Promise<ParquetFile> {
    this.#footer = await footerOffset(stored);
    if (this.#path) await rm(this.#path, { force: true });
    this.#path = join(this.#folder, `${this.#opened++}.parquet`);
    // Under its own name, DuckDB would take brackets for a glob and `a=b` folders for columns.
    // Where links are not allowed, as on Windows, a local file is copied too.
    this.#linked =
      stored.local &&
      (await symlink(stored.uri, this.#path).then(
        () => true,
        () => false,
      ));
    await this.fetch(stored, []);
    const path = `'${this.#path.replaceAll("'", "''")}'`;
    const reading = `read_parquet(${path}, hive_partitioning = false)`;
    const described = await this.rows(stored, `DESCRIBE FROM ${reading}`);
    const rounded = roundedColumns(await this.rows(stored, schemaQuery(path)));
    const columns = described.map(([name, type], at) => ({
      name: String(name),
      type: String(type),
      sql: `"#${at}"`,
      rounded: rounded.get(String(name)),
    }));
    const table = `${reading} AS t(${columns.map(({ sql }) => sql).join(', ')})`;
    const nested = columns.some(({ type }) => type.startsWith('STRUCT'));
    const types = nested
      ? (await this.#connection.run(`FROM ${reading} LIMIT 0`)).columnTypes()
      : [];
    const fields = types.flatMap((type, at) => fieldsOf(columns[at], type, rounded));
    const rowGroups = await this.#rowGroups(stored, path);
    return { stored, table, columns: [...columns, ...fields], width: columns.length, rowGroups };
  }

  /** Cuts row groups into runs that are fetched together, so that a copy takes little disk. */
  runsOf(groups: RowGroup[]): RowGroup[][] {
    const runs: RowGroup[][] = [];
    for (const group of groups) {
      const run = runs.at(-1);
      if (run && (this.#linked || group.to - run[0].from <= COPY_BYTES)) run.push(group);
      else runs.push([group]);
    }
    return runs;
  }

  /** Makes these row groups of the open file available to queries, in place of any others. */
  async fetch(stored: StoredFile, groups: RowGroup[]): Promise<void> {
    if (this.#linked) return;
    await this.#copy(stored, 0, stored.head.length);
    await this.#copy(stored, this.#footer, stored.size);
    const from = groups.reduce((least, group) => Math.min(least, group.from), stored.size);
    const to = groups.reduce((most, group) => Math.max(most, group.to), 0);
    if (to > stored.head.length) await this.#copy(stored, Math.max(from, stored.head.length), to);
  }

  async #copy(stored: StoredFile, from: number, to: number): Promise<void> {
    const refuse = (error: unknown): never => {
      throw explainFileError(error, 'write', this.#path);
    };
    const copy = await open(this.#path, from === 0 ? 'w' : 'r+').catch(refuse);
    try {
      let offset = from;
      for await (const block of stored.blocks(from, to)) {
        for (let done = 0; done < block.length;) {
          const written = await copy.write(block, done, undefined, offset + done).catch(refuse);
          done += written.bytesWritten;
        }
        offset += block.length;
        if (offset >= to) break;
      }
    } finally {
      await copy.close();
    }
  }

  /** The result of a query in order, while DuckDB works on the next chunk. */
  async *chunks(stored: StoredFile, sql: string): AsyncGenerator<DuckDBDataChunk> {
    const result = await this.#connection
      .stream(sql)
      .catch((error) => this.#explain(stored, error));
    let next = awaitedLater(result.fetchChunk());
    try {
      for (;;) {
        const chunk = await next.catch((error) => this.#explain(stored, error));
        if (!chunk?.rowCount) return;
        next = awaitedLater(result.fetchChunk());
        yield chunk;
      }
    } finally {
      // The connection must not close under a fetch.
      await Promise.allSettled([next]);
    }
  }

  async close(): Promise<void> {
    this.#connection.closeSync();
    this.#database.closeSync();
    await rm(this.#folder, { recursive: true, force: true });
  }

  async #rowGroups(stored: StoredFile, path: string): Promise<RowGroup[]> {
    const start = 'least(nullif(dictionary_page_offset, 0), nullif(data_page_offset, 0))';
    const groups = await this.rows(
      stored,
      `SELECT any_value(row_group_num_rows), min(${start}), max(${start} + total_compressed_size)
       FROM parquet_metadata(${path}) GROUP BY row_group_id ORDER BY row_group_id`,
    );
    let firstRow = 0;
    return groups
      .map((group) => group.map(Number))
      .filter(([rows]) => rows > 0)
      .map(([rows, from, to]) => {
        if (from < 0 || to < from || to > stored.size)
          throw stored.damaged('its Parquet footer is wrong');
        firstRow += rows;
        return { firstRow: firstRow - rows, rows, from, to };
      });
  }

  async rows(stored: StoredFile, sql: string): Promise<unknown[][]> {
    const result = await this.#connection
      .runAndReadAll(sql)
      .catch((error) => this.#explain(stored, error));
    return result.getRowsJS();
  }

  async #explain(stored: StoredFile, error: Error): Promise<never> {
    await stored.checkUnchanged();
    const [detail] = error.message.replaceAll(this.#path, () => stored.uri).split('\n');
    const [, refusal] = detail.split(`Invalid Input Error: ${REFUSAL}`);
    if (refusal) throw new InputError(`${stored.uri}: ${refusal}`);
    if (!detail.startsWith('Out of Memory')) throw stored.damaged(detail);
    throw new InputError(
      `${stored.uri} has row groups too large for an executor's memory. Give executors more, or write smaller groups.`,
    );
  }
}

function fieldsOf(
  record: FileColumn,
  type: DuckDBType,
  rounded: Map<string, string>,
): FileColumn[] {
  if (!(type instanceof DuckDBStructType)) return [];
  return type.entryNames.flatMap((key, at) => {
    const name = `${record.name}.${key}`;
    const sql = `struct_extract_at(${record.sql}, ${at + 1})`;
    const field = { name, type: type.entryTypes[at].toString(), sql, rounded: rounded.get(name) };
    return [field, ...fieldsOf(field, type.entryTypes[at], rounded)];
  });
}

async function footerOffset(stored: StoredFile): Promise<number> {
  const { uri, head, size } = stored;
  if (!isParquet(head)) {
    throw new InputError(`${uri} is not Parquet. Name only files of one kind, with a glob.`);
  }
  const trailerAt = Math.max(size - TRAILER_BYTES, 0);
  const trailer =
    head.length === size ? head.subarray(trailerAt) : await stored.read(trailerAt, TRAILER_BYTES);
  const offset = trailer.toString('latin1', 4) === 'PAR1' ? trailerAt - trailer.readUInt32LE() : 0;
  if (offset <= 0) throw stored.damaged('its Parquet footer is missing');
  return offset;
}
