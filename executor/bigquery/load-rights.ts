// Asks, free of charge and with nothing written, whether the loads at the end of a run will be allowed.
import { InputError } from '../../api/errors.ts';
import { Refused, type Connection } from './connection.ts';
import { dryRun } from './dry-run.ts';
import { quoteTable } from './names.ts';

const TO_REPLACE = 'bigquery.tables.updateData';

export interface Dataset {
  connection: Connection;
  projectId: string;
  datasetId: string;
  location?: string;
}

/** BigQuery defines no dry run of a load, so statements that need the same rights stand in. */
export async function checkRightToLoad(
  dataset: Dataset,
  tables: { toCreate: string[]; toReplace: string[] },
): Promise<void> {
  const { connection, projectId, datasetId, location } = dataset;
  const mayEdit = `This account needs roles/bigquery.dataEditor on the dataset ${projectId}.${datasetId}.`;
  const tryOut = (sql: string, remedy: string): Promise<unknown> =>
    dryRun(connection, { location }, sql).catch((error: unknown) => {
      if (!(error instanceof Refused) || !/denied|permission/i.test(error.message)) throw error;
      throw new InputError(
        `The results could not be loaded. ${error.message.replace(/\.?$/, '.')} ${remedy}`,
      );
    });
  await tryOut(
    'SELECT 1',
    `This account needs roles/bigquery.jobUser on the project ${projectId}.`,
  );
  for (const table of tables.toCreate.slice(0, 1)) {
    const name = quoteTable(`${projectId}.${datasetId}.${table}`);
    await tryOut(`CREATE TABLE IF NOT EXISTS ${name} (id STRING)`, mayEdit);
  }
  for (const table of tables.toReplace) {
    if (await mayReplace(dataset, table)) continue;
    throw new InputError(
      `The BigQuery table ${projectId}.${datasetId}.${table} could not be replaced without ${TO_REPLACE}. ${mayEdit}`,
    );
  }
}

/** A server that will not say leaves it to the load. */
async function mayReplace({ connection, datasetId }: Dataset, table: string): Promise<boolean> {
  try {
    const { permissions = [] } = await connection.send<{ permissions?: string[] }>({
      path: `datasets/${datasetId}/tables/${encodeURIComponent(table)}:testIamPermissions`,
      json: { permissions: [TO_REPLACE] },
    });
    return permissions.includes(TO_REPLACE);
  } catch (error) {
    if (error instanceof Refused) return true;
    throw error;
  }
}
