import { InputError } from '../../api/errors.ts';
import type { Machine } from '../machine.ts';
import { connect, ignoreStatus, Refused } from './connection.ts';
import { insertJob, jobsBegun, runOnce, workName, type Job } from './jobs.ts';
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

type Table = { lastModifiedTime?: string };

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
    ((await findTable(dataset, table)) ? toReplace : toCreate).push(table);
  await checkRightToLoad(dataset, { toCreate, toReplace });
}

/** Loads each table once, however often it is called, and returns the full names of those loaded. */
export async function loadTables(request: Load): Promise<string[]> {
  const { tables, later, warn } = request;
  const names = tables.map(({ name }) => name);
  const dataset = await openDataset(request, names);
  const due = tables.filter((table) => {
    const name = fullName(dataset, table.name);
    if (!later?.bigquery?.includes(name)) return true;
    warn?.(`${name} was not loaded, since it holds the later run in ${later.uri}`);
    return false;
  });
  await checkUnchanged(dataset, due, request.runId);
  // One at a time, so that the local disk holds one table at most.
  for (const table of due) await loadTable(dataset, table, request);
  return due.map(({ name }) => fullName(dataset, name));
}

/** Loading only the rest would mix two results, and loading all again would undo the newer. */
async function checkUnchanged(
  dataset: Dataset,
  tables: TableToLoad[],
  runId: string,
): Promise<void> {
  const changed = [];
  for (const { name } of tables) {
    // The table first, so that a twin's load that changed it is among the jobs.
    const modified = Number((await findTable(dataset, name))?.lastModifiedTime);
    const loads = modified ? await ownLoads(dataset, name, runId) : [];
    const endedBefore = ({ statistics }: Job): boolean => Number(statistics?.endTime) < modified;
    if (loads.length > 0 && loads.every(endedBefore)) changed.push(fullName(dataset, name));
  }
  if (changed.length === 0) return;
  throw new InputError(
    `Something else has changed ${changed.join(', ')} since this job began to load its tables, so the rest were not loaded. ` +
      'Drop what is named here to have it loaded again, or choose another dataset.',
  );
}

async function ownLoads(dataset: Dataset, table: string, runId: string): Promise<Job[]> {
  const by = (route: Route): Promise<Job[]> =>
    jobsBegun(dataset.connection, loadOf(dataset, table, runId, route));
  return [...(await by('load')), ...(await by('upload'))];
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
      (await findTable(dataset, table)) &&
      !(await ownLoads(dataset, table, request.runId)).length
    ) {
      throw new InputError(
        `The BigQuery table ${fullName(dataset, table)} already exists. ` +
          'Set output.overwrite: true to replace it, or choose another dataset.',
      );
    }
  }
  return dataset;
}

function findTable({ connection, datasetId }: Dataset, table: string): Promise<Table | undefined> {
  const path = `datasets/${datasetId}/tables/${encodeURIComponent(table)}`;
  return connection.send<Table>({ path }).catch(ignoreStatus(404));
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
        (await findTable(dataset, table.name)) ? undefined : `the table ${table.name} is gone`,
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
