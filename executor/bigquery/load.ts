import { InputError } from '../../api/errors.ts';
import type { Machine } from '../machine.ts';
import { connect, ignoreStatus, Refused } from './connection.ts';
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

interface Load extends Destination {
  tables: TableToLoad[];
  /** What a later run of the same schedule has loaded. */
  later?: { uri: string; bigquery?: string[] };
  warn?(message: string): void;
}

/** BigQuery fetches the parts from a bucket, or is sent them. */
type Route = 'load' | 'upload';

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

/** Loads each table once, however often it is called, and returns the full names of those loaded. */
export async function loadTables(request: Load): Promise<string[]> {
  const { tables, later, warn } = request;
  const names = tables.map(({ name }) => name);
  const dataset = await openDataset(request, names);
  const loaded = [];
  // One at a time, so that the local disk holds one table at most.
  for (const table of tables) {
    const name = fullName(dataset, table.name);
    if (later?.bigquery?.includes(name)) {
      warn?.(`${name} was not loaded, since it holds the later run in ${later.uri}`);
      continue;
    }
    await loadTable(dataset, table, request);
    loaded.push(name);
  }
  return loaded;
}

async function openDataset(request: Destination, tables: string[]): Promise<Dataset> {
  const ids = parseDataset(request.dataset);
  const connection = await connect(request.machine, ids.projectId);
  const { location } = await connection.send<{ location?: string }>({
    path: `datasets/${ids.datasetId}`,
  });
  const dataset = { ...ids, connection, location };
  for (const table of request.overwrite ? [] : tables) {
    const isOurs = (route: Route): Promise<boolean> =>
      hasBegun(connection, loadOf(dataset, table, request.runId, route));
    if ((await exists(dataset, table)) && !(await isOurs('load')) && !(await isOurs('upload'))) {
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

async function loadTable(dataset: Dataset, table: TableToLoad, request: Load): Promise<void> {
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
  const run = (route: Route): Promise<unknown> =>
    runOnce(connection, {
      ...loadOf(dataset, table.name, request.runId, route),
      async start(jobReference) {
        if (route === 'load')
          return insertJob(connection, jobReference, { load: { ...load, sourceUris } });
        const { uploadTable } = await import('./upload.ts');
        const job = { jobReference, configuration: { load } };
        return uploadTable(connection, job, table, request.machine);
      },
      collect: async () =>
        (await exists(dataset, table.name)) ? undefined : `the table ${table.name} is gone`,
    });
  try {
    await run(inBucket ? 'load' : 'upload');
  } catch (error) {
    // Only BigQuery knows which pairs of locations it allows, and it says so only to a real load.
    if (!inBucket || !(error instanceof Refused) || !/different locations/i.test(error.message))
      throw error;
    await run('upload');
    request.warn?.(
      `the tables were sent to BigQuery through an executor, which is slower; keep output.uri in the dataset's location (${error.message})`,
    );
  }
}

function loadOf(
  { datasetId, location }: Dataset,
  table: string,
  runId: string,
  route: Route,
): { name: string; location?: string } {
  return { name: workName(runId, `${route}_${datasetId}_${table}`), location };
}

function fullName({ projectId, datasetId }: Dataset, table: string): string {
  return `${projectId}.${datasetId}.${table}`;
}
