import { InputError } from '../../api/errors.ts';
import type { BigQuerySource } from '../../api/sources.ts';
import type { Machine } from '../machine.ts';
import type { SourceRequest } from '../sources/request.ts';
import { connect, finalError, type Connection } from './connection.ts';
import type { Job } from './jobs.ts';
import { onlyDefinesFunctions, queryConfiguration, statementOf, type Statement } from './query.ts';
import { usedColumns, type Selection } from './selection.ts';

export interface Estimate extends Selection {
  statement: Statement;
  bytes: string;
  /** Where BigQuery would run it. A job cannot be found again without this. */
  location?: string;
}

/** The bytes that the source would scan, in decimal. It runs nothing and costs nothing. */
export async function estimateBytes(request: SourceRequest, machine: Machine): Promise<string> {
  return (await estimate(await connect(machine, request.spec.bigquery!.project), request)).bytes;
}

/** What to ask of BigQuery for this source: a query as it is, or the used columns of a table. */
export async function estimate(connection: Connection, request: SourceRequest): Promise<Estimate> {
  const source = request.spec.bigquery!;
  const whole = await estimateOf(connection, source, statementOf(source));
  if (whole.fields.length === 0) return whole;
  const used = usedColumns(request, whole.fields);
  if (source.table === undefined || used.fields.length === whole.fields.length) {
    return { ...whole, ids: used.ids };
  }
  const names = used.fields.map(({ name }) => name);
  return { ...(await estimateOf(connection, source, statementOf(source, names))), ...used };
}

/** Has BigQuery check a statement and the right to run it. */
export async function dryRun(
  connection: Connection,
  source: BigQuerySource,
  sql: string,
): Promise<Partial<Job>> {
  const unlimited = { ...source, maximumBytesBilled: undefined };
  const job = await connection.send<Partial<Job>>({
    path: 'jobs',
    json: {
      jobReference: { projectId: connection.project, location: source.location },
      configuration: { dryRun: true, query: queryConfiguration(unlimited, sql) },
    },
  });
  if (job.status?.errorResult) throw finalError(job.status.errorResult);
  return job;
}

/** The user's text goes as written, so the positions in BigQuery's messages are the user's own. */
async function estimateOf(
  connection: Connection,
  source: BigQuerySource,
  statement: Statement,
): Promise<Estimate> {
  const sql = statement.functions + statement.select;
  const { jobReference, statistics } = await dryRun(connection, source, sql);
  const { statementType = 'SELECT', totalBytesProcessed, schema } = statistics?.query ?? {};
  const isQuery =
    statementType === 'SCRIPT' ? onlyDefinesFunctions(statement) : statementType === 'SELECT';
  if (!isQuery) {
    throw new InputError(
      `bigquery.query must be one SELECT, but is a ${statementType} statement. ` +
        'Use WITH and parameters in place of temporary tables and variables.',
    );
  }
  return {
    statement,
    fields: schema?.fields ?? [],
    named: {},
    ids: [],
    bytes: totalBytesProcessed ?? statistics?.totalBytesProcessed ?? '0',
    location: source.location ?? jobReference?.location,
  };
}
