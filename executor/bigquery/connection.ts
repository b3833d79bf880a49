// The client supplies credentials, project and endpoint. Requests are made beneath its methods,
// which cannot be cancelled, round INT64 and rewrite `{{projectId}}` in a user's text.
import type { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { InputError } from '../../api/errors.ts';
import {
  GOOGLE_SIGN_IN,
  googleAgent,
  googleOptions,
  isAnonymous,
  parsed,
  signInToGoogle,
  understandGoogle,
} from '../../storage/google.ts';
import { StoreError } from '../../storage/object-store.ts';
import { aboutCredentials, isPassingStatus } from '../../storage/refusal.ts';
import { retry } from '../../storage/retry.ts';
import type { Attempt } from '../../storage/timers.ts';
import type { Machine } from '../machine.ts';

// A page of rows, or the dry run of a query over thousands of tables, is slow to start.
const DEADLINE_MS = 120_000;
// Their pauses add up to over a minute, which outlasts a quota that is counted by the minute.
const ATTEMPTS = 14;

/** Reasons that BigQuery gives for a fault of its own, on a request or on a job. */
const PASSING_REASONS = [
  'backendError',
  'internalError',
  'jobBackendError',
  'jobInternalError',
  'jobRateLimitExceeded',
  'rateLimitExceeded',
];

/** Whether a fault of a request or a job will pass within minutes. */
export function isPassing({ reason = '', message }: { reason?: string; message: string }): boolean {
  if (reason !== 'quotaExceeded') return PASSING_REASONS.includes(reason);
  return /per (?:second|minute)|concurrent|queued|pending|tabledata\.list/i.test(message);
}

/** For a fault that trying again now will not mend. A day's quota is still no fault of the job's. */
export function finalError(fault: { reason?: string; message: string; status?: number }): Error {
  const { reason, message, status } = fault;
  if (reason !== 'quotaExceeded') return new Refused(message, status);
  return new Error(`BigQuery: ${sentence(message)} Run again once the quota is renewed or raised.`);
}

export interface Request {
  /** Under `projects/PROJECT/`. */
  path: string;
  params?: Record<string, string | number | boolean | undefined>;
  /** Makes it a POST. */
  json?: object;
  /** Makes it a multipart upload. It is called for each try. */
  upload?: (attempt: Attempt) => { type: string; length: number; stream: Readable };
}

export interface Connection {
  project: string;
  sleep(ms: number): Promise<unknown>;
  /** Retries passing faults, and throws any other as a `Refused`. */
  send<Reply>(request: Request): Promise<Reply>;
}

/** BigQuery's own word that it will not do this. */
export class Refused extends InputError {
  readonly status?: number;

  constructor(message: string, status?: number) {
    super(`BigQuery: ${message}`);
    this.status = status;
  }
}

/** For `catch`: turns one refusal into no answer. */
export function ignoreStatus(status: number): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof Refused && error.status === status) return undefined;
    throw error;
  };
}

/** Without a project, it takes that of the default credentials. */
export async function connect(machine: Machine, named?: string): Promise<Connection> {
  const { BigQuery } = await import('@google-cloud/bigquery');
  const { bigQueryEndpoint: endpoint, clouds = {} } = machine;
  const projectId = named ?? (isAnonymous(endpoint) ? 'graphjob' : undefined);
  const client = new BigQuery({ ...(await googleOptions(endpoint)), projectId });
  const agent = await googleAgent(endpoint, clouds);
  const patiently = <Result>(work: (attempt: Attempt) => Promise<Result>): Promise<Result> =>
    retry(
      (attempt) =>
        signInToGoogle(client.authClient)
          .then(() => work(attempt))
          .catch((error: unknown) => Promise.reject(explain(error, clouds.lateCredentials))),
      unreachable,
      { attempts: ATTEMPTS, deadlineMs: DEADLINE_MS, ...clouds.retry },
    );
  // The project comes with the credentials, and so may be as late as they are.
  const project =
    projectId ?? (await patiently(() => client.getProjectId().catch(refuseWithoutProject)));

  async function sendOnce<Reply>(request: Request, attempt: Attempt): Promise<Reply> {
    const { path, params, json } = request;
    const upload = request.upload?.(attempt);
    const api = `${client.apiEndpoint}${upload ? '/upload' : ''}/bigquery/v2`;
    const query = Object.entries({ ...params, prettyPrint: false });
    try {
      const { data } = await client.authClient.request<Reply>({
        url: `${api}/projects/${encodeURIComponent(project)}/${path}`,
        method: json || upload ? 'POST' : 'GET',
        params: Object.fromEntries(query.filter(([, value]) => value !== undefined)),
        headers: upload && { 'Content-Type': upload.type, 'Content-Length': `${upload.length}` },
        data: upload?.stream ?? json,
        signal: attempt.signal,
        agent,
      });
      return parsed(data);
    } finally {
      upload?.stream.destroy();
    }
  }

  return {
    project,
    sleep: clouds.retry?.sleep ?? delay,
    send: (request) => patiently((attempt) => sendOnce(request, attempt)),
  };
}

function unreachable(reason: string): string {
  return `Cannot reach BigQuery: ${reason}`;
}

function refuseWithoutProject(): never {
  throw new InputError(
    'No Google Cloud project to run the query in. Set bigquery.project or GOOGLE_CLOUD_PROJECT.',
  );
}

function explain(error: unknown, lateCredentials?: boolean): Error {
  if (error instanceof InputError) return error;
  const refusal = understandGoogle(error);
  const { status, message, cause } = refusal;
  const unsigned = aboutCredentials(refusal, GOOGLE_SIGN_IN, lateCredentials);
  // Without a status, so that a 404 for the token is not taken for an absent job or table.
  if (unsigned && !unsigned.passing) return new Refused(unsigned.reason);
  if (unsigned || cause === 'passing' || isPassingStatus(status) || isPassing(refusal)) {
    const reason = unsigned?.reason ?? sentence(message);
    return new StoreError('unavailable', unreachable(reason), { cause: error });
  }
  return finalError(refusal);
}

function sentence(words: string): string {
  return words.replace(/\.?$/, '.');
}
