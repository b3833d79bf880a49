import { InputError } from '../../api/errors.ts';
import type { Machine } from '../machine.ts';
import { connect, ignoreStatus, type Connection } from './connection.ts';
import { hasBegun, insertJob, runOnce, workName } from './jobs.ts';
import { parseDataset } from './names.ts';
import type { TableToLoad } from './upload.ts';

const TYPES = { text: 'STRING', integer: 'INT64', float: 'FLOAT64' } as const;

interface Destination {
  /** `project.dataset`. */
  dataset: string;
  overwrite: boolean;
  runId: string;
  machine: Machine;
}

interface Dataset {
  connection: Connection;
  projectId: string;
  datasetId: string;
  location?: string;
}

/** Refuses, before any work is done, a dataset that is absent or holds someone else's tables. */
export async function checkDataset(request: Destination & { tables: string[] }): Promise<void> {
  await openDataset(request, request.tables);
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
    const path = `datasets/${ids.datasetId}/tables/${encodeURIComponent(table)}`;
    const exists = await connection.send({ path }).catch(ignoreStatus(404));
    if (exists && !(await hasBegun(connection, loadOf(dataset, table, request.runId)))) {
      throw new InputError(
        `The BigQuery table ${fullName(dataset, table)} already exists. ` +
          'Set output.overwrite: true to replace it, or choose another dataset.',
      );
    }
  }
  return dataset;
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
