import { InputError } from '../../api/errors.ts';
import type { BigQuerySource } from '../../api/sources.ts';
import type { Machine } from '../machine.ts';
import { connect, Refused, type Connection } from './connection.ts';
import type { Job } from './jobs.ts';
import { queryConfiguration, selectOf } from './query.ts';

export interface Estimate {
  bytes: string;
  /** Where BigQuery would run it. A job cannot be found again without this. */
  location?: string;
}

/** The bytes that the source would scan, in decimal. It runs nothing and costs nothing. */
export async function estimateBytes(source: BigQuerySource, machine: Machine): Promise<string> {
  return (await dryRun(await connect(machine, source.project), source)).bytes;
}

/** The user's text goes as written, so the positions in BigQuery's messages are the user's own. */
export async function dryRun(connection: Connection, source: BigQuerySource): Promise<Estimate> {
  const unlimited = { ...source, maximumBytesBilled: undefined };
  const { jobReference, status, statistics } = await connection.send<Partial<Job>>({
    path: 'jobs',
    json: {
      jobReference: { projectId: connection.project, location: source.location },
      configuration: { dryRun: true, query: queryConfiguration(unlimited, selectOf(source)) },
    },
  });
  if (status?.errorResult) throw new Refused(status.errorResult.message);
  const { statementType = 'SELECT', totalBytesProcessed } = statistics?.query ?? {};
  if (statementType !== 'SELECT') {
    throw new InputError(
      `bigquery.query must be one SELECT, but is a ${statementType} statement. ` +
        'Use WITH and parameters in place of temporary tables and variables.',
    );
  }
  return {
    bytes: totalBytesProcessed ?? statistics?.totalBytesProcessed ?? '0',
    location: source.location ?? jobReference?.location,
  };
}
