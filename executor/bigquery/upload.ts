import { createReadStream } from 'node:fs';
import { mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { DuckDBInstance, listValue } from '@duckdb/node-api';
import { multipartRelated } from '../../storage/bucket/multipart-related.ts';
import { explainFileError } from '../../storage/folder/file-errors.ts';
import type { Attempt } from '../../storage/timers.ts';
import type { Machine } from '../machine.ts';
import { ignoreStatus, type Connection } from './connection.ts';
import type { Job } from './jobs.ts';
import type { TableSummary } from '../../api/summary.ts';

export interface TableToLoad {
  name: string;
  columns: TableSummary['columns'];
  /** Parquet files, on any store. */
  parts: { uri: string }[];
}

/** Starts a load job on parts that BigQuery cannot fetch itself. Nothing if its id is taken. */
export async function uploadTable(
  connection: Connection,
  job: object,
  table: TableToLoad,
  machine: Machine,
): Promise<Job | undefined> {
  const folder = await mkdtemp(join(machine.tempDir, 'graphjob-load-'));
  try {
    const file = await gatherParts(table, folder, machine);
    const { type, opening, closing } = multipartRelated(job, 'application/octet-stream');
    const length = opening.length + (await stat(file)).size + closing.length;
    async function* body(attempt: Attempt): AsyncGenerator<Uint8Array> {
      yield opening;
      for await (const chunk of createReadStream(file)) {
        attempt.progress();
        yield chunk;
      }
      yield closing;
    }
    return await connection
      .send<Job>({
        path: 'jobs',
        params: { uploadType: 'multipart' },
        upload: (attempt) => ({ type, length, stream: Readable.from(body(attempt)) }),
      })
      .catch(ignoreStatus(409));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** An upload is one file, and only one job loads a table whole or not at all. */
async function gatherParts(table: TableToLoad, folder: string, machine: Machine): Promise<string> {
  const copies = [];
  for (const [index, { uri }] of table.parts.entries()) {
    const copy = join(folder, `${index}.parquet`);
    await writeFile(copy, await (await machine.storage.open(uri)).read('')).catch((error) => {
      throw explainFileError(error, 'write', copy);
    });
    copies.push(copy);
  }
  if (copies.length === 1) return copies[0];
  const whole = join(folder, 'whole.parquet');
  const database = await DuckDBInstance.create(':memory:', {
    threads: '1',
    temp_directory: folder,
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
  });
  const sql = await database.connect();
  try {
    await sql.run(
      'COPY (FROM read_parquet($parts, hive_partitioning = false)) TO $whole (FORMAT parquet)',
      { parts: listValue(copies), whole },
    );
    return whole;
  } finally {
    sql.closeSync();
    database.closeSync();
  }
}
