// The package's functions. Like the commands, they take endpoints and limits from the environment.
import type { z } from 'zod';
import { InputError } from '../api/errors.ts';
import { API_VERSION, graphJobSchema, type graphJobSpecSchema } from '../api/graph-job.ts';
import type { Summary } from '../api/summary.ts';
import { openResult, type Result } from '../executor/publish/read-result.ts';
import { describeFailure } from '../executor/run/failure.ts';
import { readMachine } from './machine.ts';
import { formatPath } from './manifest/fields.ts';
import { resolvePaths } from './manifest/paths.ts';
import { check, type Checked } from './manifest/problems.ts';
import { ExecutorPool } from './run/executor-pool.ts';
import { runLocally } from './run/run-locally.ts';
import type { RunEvent } from './run/messages.ts';

/** A whole GraphJob, or just its `spec`. */
export type JobInput = z.input<typeof graphJobSchema> | z.input<typeof graphJobSpecSchema>;

export interface RunJobOptions {
  /** Where relative paths start. Default: the working directory. */
  folder?: string;
  /** The most that the executors may hold in all: bytes, or a size such as `2Gi`. */
  memory?: string | number;
  onEvent?(event: RunEvent): void;
  /** Stops the run and keeps its scratch, so that the same job resumes. */
  signal?: AbortSignal;
}

/** Runs a job in child processes, as `graphjob run` does. Bad input rejects with `InputError`. */
export async function runJob(job: JobInput, options: RunJobOptions = {}): Promise<Summary> {
  const { folder = process.cwd(), onEvent = () => {}, signal, memory } = options;
  const wrapper = { apiVersion: API_VERSION, kind: 'GraphJob', metadata: { name: 'graph' } };
  const resource = valueOf(
    check(graphJobSchema, 'spec' in Object(job) ? job : { ...wrapper, spec: job }),
  );
  const { metadata, spec } = valueOf(resolvePaths(resource, folder));
  signal?.throwIfAborted();
  const pool = new ExecutorPool(0, { limited: memory !== undefined });
  return runLocally({ name: metadata.name, spec }, { pool, onEvent, signal, memory }).catch(
    classify,
  );
}

/** Opens the finished result in a folder, or under a `gs://` or `s3://` URI. */
export function readResult(uri: string): Promise<Result> {
  return openResult(uri, readMachine()).catch(classify);
}

function valueOf<Value>(checked: Checked<Value>): Value {
  if (checked.problems === undefined) return checked.value;
  const lines = checked.problems.map(({ path, message }) => `${formatPath(path)}: ${message}`);
  throw new InputError(lines.join('\n'));
}

/** Whatever makes a command exit with 2 is an `InputError` here. */
function classify(error: unknown): never {
  const { exitCode, message } = describeFailure(error);
  if (exitCode === 1 || error instanceof InputError) throw error;
  throw new InputError(message, { cause: error });
}
