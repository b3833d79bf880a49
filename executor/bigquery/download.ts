import type { ObjectStore } from '../../storage/object-store.ts';
import { claim, findOrDo, underClaim } from './claims.ts';
import type { Connection } from './connection.ts';
import type { Field, JobReference } from './jobs.ts';
import { toJsonLines, type Row } from './json-rows.ts';

const ROWS_PER_FILE = 100_000;
const FILES_AT_ONCE = 4;

interface Page {
  totalRows?: string;
  schema: { fields: Field[] };
  rows?: Row[];
}

/**
 * Copies a finished query's rows into JSON Lines files in the folder named for the job. Each file
 * is a fixed range of rows, so executors share the work and a restart keeps what is there.
 */
export async function downloadResult(
  connection: Connection,
  job: JobReference,
  staging: ObjectStore,
  ids: string[],
): Promise<void> {
  const totalRows = Number((await readPage(connection, job, 0, 0)).totalRows);
  const files = Array.from({ length: Math.ceil(totalRows / ROWS_PER_FILE) || 1 }, (_, file) => {
    const key = `${job.jobId}/part-${String(file).padStart(6, '0')}.jsonl`;
    const start = file * ROWS_PER_FILE;
    const end = Math.min(start + ROWS_PER_FILE, totalRows);
    const write = async (): Promise<unknown> =>
      staging.create(key, await readRows(connection, job, { start, end }, ids));
    return { key, write };
  });

  const withPeers: typeof files = [];
  await inParallel(files, async (file) => {
    if (await claim(staging, file.key)) await underClaim(staging, file.key, file.write);
    else withPeers.push(file);
  });
  await inParallel(withPeers, ({ key, write }) =>
    findOrDo(staging, key, () => staging.stat(key), write),
  );
}

/** After a failure it starts nothing more, and lets what is running end before it throws. */
async function inParallel<Item>(
  items: Item[],
  use: (item: Item) => Promise<unknown>,
): Promise<void> {
  const queue = items.values();
  const failures: unknown[] = [];
  const worker = async (): Promise<void> => {
    for (const item of queue) {
      if (failures.length === 0) await use(item).catch((error) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, worker));
  if (failures.length > 0) throw failures[0];
}

/** BigQuery caps a page's bytes, so a range can take several. */
async function readRows(
  connection: Connection,
  job: JobReference,
  { start, end }: { start: number; end: number },
  ids: string[],
): Promise<Uint8Array[]> {
  const pieces = [];
  for (let at = start; at < end;) {
    const { schema, rows = [] } = await readPage(connection, job, at, end - at);
    if (rows.length === 0) throw new Error(`BigQuery job ${job.jobId} has no row ${at + 1}.`);
    pieces.push(toJsonLines(schema.fields, rows.slice(0, end - at), ids));
    at += rows.length;
  }
  return pieces;
}

async function readPage(
  connection: Connection,
  { jobId, location }: JobReference,
  startIndex: number,
  maxResults: number,
): Promise<Page> {
  const page = await connection.send<Page>({
    path: `queries/${jobId}`,
    params: { location, startIndex, maxResults, 'formatOptions.useInt64Timestamp': true },
  });
  // Such a reply has no row count, and must not pass for an empty result.
  if (page.totalRows === undefined) throw new Error(`BigQuery job ${jobId} has no result yet.`);
  return page;
}
