import { InputError } from '../../api/errors.ts';
import type { BigQuerySource } from '../../api/sources.ts';
import type { ObjectStore } from '../../storage/object-store.ts';
import { joinUri } from '../../storage/uri.ts';
import type { Machine } from '../machine.ts';
import type { SourceRequest } from '../sources/request.ts';
import { findOrDo } from './claims.ts';
import { connect, Refused, type Connection } from './connection.ts';
import { downloadResult } from './download.ts';
import { estimate, type Estimate } from './dry-run.ts';
import { findJob, insertJob, runOnce, workName, type Job, type Work } from './jobs.ts';
import { exportStatement, queryConfiguration, readsMetaTables } from './query.ts';
import { fitForParquet } from './selection.ts';

export interface ExportRequest {
  /** Its spec has `bigquery`. */
  input: SourceRequest;
  runId: string;
  /** Inside the run's scratch. Both roles may share it. */
  stagingUri: string;
  machine: Machine;
}

export interface Exported {
  /** A folder that holds the result's files and nothing else. */
  uri: string;
  format: 'parquet' | 'jsonl';
  jobId: string;
  bytesBilled: string;
  /** To put over the spec, where the files have fewer columns than the table. */
  named?: Estimate['named'];
}

interface Query extends ExportRequest, Estimate {
  source: BigQuerySource;
  connection: Connection;
  staging: ObjectStore;
}

/**
 * Runs the source's query and leaves its result as files. Executors of one run may call this at
 * once, or again after a crash: the query runs once, and all get the same files.
 */
export async function exportSource(request: ExportRequest): Promise<Exported> {
  // These files have no checksums, so one that a power cut had emptied would pass for whole.
  const staging = await request.machine.storage.open(request.stagingUri, { durable: true });
  const receipt = `${request.input.role}.json`;
  if (!(await staging.stat(receipt))) {
    const exported = await stage(request, staging);
    await staging.create(receipt, [Buffer.from(JSON.stringify(exported))]);
  }
  return JSON.parse(Buffer.from(await staging.read(receipt)).toString()) as Exported;
}

async function stage(request: ExportRequest, staging: ObjectStore): Promise<Exported> {
  const { input, stagingUri, machine } = request;
  const source = input.spec.bigquery!;
  const connection = await connect(machine, source.project);
  const estimated = await estimate(connection, input);
  const { bytes, named } = estimated;
  const limit = source.maximumBytesBilled;
  if (limit !== undefined && BigInt(bytes) > BigInt(limit)) {
    throw new InputError(
      `The query would scan ${bytes} bytes, but ${input.role}.bigquery.maximumBytesBilled is ${limit}. ` +
        'Nothing was billed. Narrow the query or raise the limit.',
    );
  }
  const query = { ...request, ...estimated, source, connection, staging };
  // BigQuery would take a `*` in the folder's name for its own wildcard.
  const toBucket = /^gs:\/\/[^*]+$/.test(stagingUri);
  const job = await (toBucket ? exportParquet(query) : downloadRows(query));
  const { jobId } = job.jobReference;
  return {
    uri: joinUri(stagingUri, jobId),
    format: toBucket ? 'parquet' : 'jsonl',
    jobId,
    bytesBilled: job.statistics?.query?.totalBytesBilled ?? '0',
    named,
  };
}

function downloadRows(query: Query): Promise<Job> {
  const { connection, staging, statement } = query;
  const download: Work['collect'] = ({ jobReference }) =>
    downloadResult(connection, jobReference, staging, query.ids).then(
      () => undefined,
      (error: unknown) => {
        // BigQuery keeps a result for about a day, and a run may be suspended for longer.
        if (error instanceof Refused && error.status === 404) return error.message;
        throw error;
      },
    );
  return runQuery(query, 'query', () => statement.functions + statement.select, download);
}

/** Each job has a folder of its own, because a failed export leaves some of its files. */
async function exportParquet(query: Query): Promise<Job> {
  const { functions } = query.statement;
  const select = fitForParquet(query.statement.select, query.fields);
  const run = (viaTable: boolean): Promise<Job> =>
    runQuery(query, viaTable ? 'script' : 'export', (jobId) =>
      exportStatement({ functions, select }, query.staging.uri(jobId), viaTable),
    );
  if (readsMetaTables(functions + select)) return run(true);
  try {
    return await run(false);
  } catch (error) {
    // A view can hide a wildcard. BigQuery refuses that before it scans anything.
    if (error instanceof Refused && /meta tables|wildcard/i.test(error.message)) return run(true);
    throw error;
  }
}

function runQuery(
  query: Query,
  kind: string,
  sqlFor: (jobId: string) => string,
  collect?: Work['collect'],
): Promise<Job> {
  const { connection, staging, source, location } = query;
  return runOnce(connection, {
    name: workName(query.runId, `${query.input.role}_${kind}`),
    location,
    collect,
    // BigQuery would refuse a second job of one id, but emulators run it.
    start: (reference) =>
      findOrDo(
        staging,
        `${reference.jobId}.job`,
        () => findJob(connection, reference),
        () => {
          const configuration = { query: queryConfiguration(source, sqlFor(reference.jobId)) };
          return insertJob(connection, reference, configuration);
        },
      ),
  });
}
