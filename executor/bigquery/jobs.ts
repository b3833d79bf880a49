import { setTimeout as sleep } from 'node:timers/promises';
import { finalError, ignoreStatus, isPassing, type Connection } from './connection.ts';

const NEW_JOBS_PER_CALL = 3;
const JOBS_PER_WORK = 100;
/** Doubled for the next job, so that the two pauses outlast a limit that is counted by the minute. */
const NEW_JOB_PAUSE_MS = 21_000;
/** BigQuery lets a job queue for a day, and a script run for another. */
const LONGEST_JOB_MS = 48 * 3_600_000;

export interface JobReference {
  projectId: string;
  jobId: string;
  location?: string;
}

export interface Field {
  name: string;
  type: string;
  mode?: string;
  fields?: Field[];
}

/** The parts of BigQuery's `Job` resource that are read here. */
export interface Job {
  jobReference: JobReference;
  status: { state: string; errorResult?: { reason: string; message: string } };
  statistics?: {
    endTime?: string;
    totalBytesProcessed?: string;
    query?: {
      statementType?: string;
      totalBytesProcessed?: string;
      totalBytesBilled?: string;
      schema?: { fields?: Field[] };
    };
  };
}

/** One piece of work, whose jobs are named `NAME_1`, `NAME_2` and so on. */
export interface Work {
  name: string;
  location?: string;
  /** Makes the job exist. It may already, if another executor was quicker. */
  start(reference: JobReference): Promise<Job | undefined>;
  /** Fetches what a job has made. If that is gone, it says why, and the next job is started. */
  collect?(job: Job): Promise<string | undefined>;
}

export function workName(runId: string, what: string): string {
  return `graphjob_${runId}_${what}`;
}

/**
 * The job that did the work. Its id is agreed in advance, and BigQuery accepts an id once, so any
 * number of callers share one job. A failed job keeps its id, and the next try takes the next.
 */
export async function runOnce(connection: Connection, work: Work): Promise<Job> {
  let failures = 0;
  for (let number = 1; number <= JOBS_PER_WORK; number++) {
    const reference = referenceOf(connection, work, number);
    const found = await findJob(connection, reference);
    // What failed before this call may have been put right since.
    if (found?.status.errorResult) continue;
    const job = await finished(connection, reference, found ?? (await work.start(reference)));
    const failure = job.status.errorResult;
    if (failure && !isPassing(failure)) throw finalError(failure);
    const problem = failure ? failure.message : await work.collect?.(job);
    if (problem === undefined) return job;
    // The result of an earlier call's job has merely expired.
    if (!failure && found) continue;
    if (++failures === NEW_JOBS_PER_CALL) {
      throw new Error(`BigQuery failed ${failures} times in a row: ${problem}`);
    }
    await connection.sleep(NEW_JOB_PAUSE_MS * failures);
  }
  throw new Error(`${JOBS_PER_WORK} BigQuery jobs named ${work.name} have failed.`);
}

/** The jobs for this work that have succeeded or are still running. */
export async function jobsBegun(connection: Connection, work: Omit<Work, 'start'>): Promise<Job[]> {
  const jobs = [];
  for (let number = 1; number <= JOBS_PER_WORK; number++) {
    const job = await findJob(connection, referenceOf(connection, work, number));
    if (job === undefined) break;
    if (!job.status.errorResult) jobs.push(job);
  }
  return jobs;
}

export function findJob(connection: Connection, reference: JobReference): Promise<Job | undefined> {
  return getJob(connection, reference).catch(ignoreStatus(404));
}

/** Nothing if the id is taken, perhaps by this very request after its reply was lost. */
export function insertJob(
  connection: Connection,
  jobReference: JobReference,
  configuration: object,
): Promise<Job | undefined> {
  const json = { jobReference, configuration };
  return connection.send<Job>({ path: 'jobs', json }).catch(ignoreStatus(409));
}

/** Waits a tenth of the time that has passed, so a short job is seen quickly and a long one cheaply. */
export function pollPause(sinceMs: number): Promise<void> {
  return sleep(Math.min(Math.max(100, (Date.now() - sinceMs) / 10), 5000));
}

function referenceOf(
  { project }: Connection,
  { name, location }: Omit<Work, 'start'>,
  number: number,
): JobReference {
  return { projectId: project, jobId: `${name}_${number}`, location };
}

function getJob(connection: Connection, { jobId, location }: JobReference): Promise<Job> {
  return connection.send<Job>({ path: `jobs/${jobId}`, params: { location } });
}

async function finished(connection: Connection, reference: JobReference, seen?: Job): Promise<Job> {
  const since = Date.now();
  let job = seen ?? (await getJob(connection, reference));
  while (job.status.state !== 'DONE') {
    if (Date.now() - since > LONGEST_JOB_MS) {
      throw new Error(
        `The BigQuery job ${reference.jobId} is still ${job.status.state} after two days.`,
      );
    }
    await pollPause(since);
    job = await getJob(connection, job.jobReference);
  }
  return job;
}
