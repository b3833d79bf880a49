import { InputError } from '../../api/errors.ts';
import type { Machine } from '../machine.ts';
import { connect, ignoreStatus } from './connection.ts';
import { hasBegun, insertJob, runOnce, workName } from './jobs.ts';
import { checkRightToLoad, type Dataset } from './load-rights.ts';
import { checkColumnName, parseDataset } from './names.ts';
import type { TableToLoad } from './upload.ts';

const TYPES = { text: 'STRING', integer: 'INT64', float: 'FLOAT64' } as const;

interface Destination {
  /** `project.dataset`. */
  dataset: string;
  overwrite: boolean;
  runId: string;
  machine: Machine;
}

/**
 * Refuses, before any work is done, what would stop the loads: an absent dataset, someone else's
 * tables, a missing right, or the name of a carried column.
 */
export async function checkDataset(
  request: Destination & { tables: string[]; carried?: string[] },
): Promise<void> {
  for (const name of request.carried ?? []) checkColumnName(name);
  const dataset = await openDataset(request, request.tables);
  const [toCreate, toReplace]: string[][] = [[], []];
  for (const table of request.tables)
    ((await exists(dataset, table)) ? toReplace : toCreate).push(table);
  await checkRightToLoad(dataset, { toCreate, toReplace });
}

/** Loads each table once, however often it is called, and returns their full names. */
export async function loadTables(
  request: Destination & { tables: TableToLoad[] },
): Promise<string[]> {
  const names = request.tables.map(({ name }) => name);
  const dataset = await openDataset(request, names);
  // One at a time, so that the local disk holds one table at most.
  for (const table of request.tables) await loadTable(dataset, table, request);
  return names.map((name) => fullName(dataset, name));
}

async function openDataset(request: Destination, tables: string[]): Promise<Dataset> {
  const ids = parseDataset(request.dataset);
  const connection = await connect(request.machine, ids.projectId);
  const { location } = await connection.send<{ location?: string }>({
    path: `datasets/${ids.datasetId}`,
  });
  const dataset = { ...ids, connection, location };
  for (const table of request.overwrite ? [] : tables) {
    if (
      (await exists(dataset, table)) &&
      !(await hasBegun(connection, loadOf(dataset, table, request.runId)))
    ) {
      throw new InputError(
        `The BigQuery table ${fullName(dataset, table)} already exists. ` +
          'Set output.overwrite: true to replace it, or choose another dataset.',
      );
    }
  }
  return dataset;
}

async function exists({ connection, datasetId }: Dataset, table: string): Promise<boolean> {
  const path = `datasets/${datasetId}/tables/${encodeURIComponent(table)}`;
  return (await connection.send({ path }).catch(ignoreStatus(404))) !== undefined;
}

async function loadTable(
  dataset: Dataset,
  table: TableToLoad,
  request: Destination,
): Promise<void> {
  const { connection, projectId, datasetId } = dataset;
  const load = {
    destinationTable: { projectId, datasetId, tableId: table.name },
    sourceFormat: 'PARQUET',
    schema: { fields: table.columns.map(({ name, type }) => ({ name, type: TYPES[type] })) },
    createDisposition: 'CREATE_IF_NEEDED',
    writeDisposition: request.overwrite ? 'WRITE_TRUNCATE' : 'WRITE_EMPTY',
  };
  const sourceUris = table.parts.map(({ uri }) => uri);
  const inBucket = sourceUris.length > 0 && sourceUris.every((uri) => /^gs:\/\/[^*,]+$/.test(uri));
  await runOnce(connection, {
    ...loadOf(dataset, table.name, request.runId),
    async start(jobReference) {
      if (inBucket) return insertJob(connection, jobReference, { load: { ...load, sourceUris } });
      const { uploadTable } = await import('./upload.ts');
      const job = { jobReference, configuration: { load } };
      return uploadTable(connection, job, table, request.machine);
    },
  });
}

function loadOf(
  { location }: Dataset,
  table: string,
  runId: string,
): { name: string; location?: string } {
  return { name: workName(runId, `load_${table}`), location };
}

function fullName({ projectId, datasetId }: Dataset, table: string): string {
  return `${projectId}.${datasetId}.${table}`;
}
