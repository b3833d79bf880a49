// The client supplies credentials, project and endpoint. Requests are made beneath its methods,
// which cannot be cancelled, round INT64 and rewrite `{{projectId}}` in a user's text.
import type { Readable } from 'node:stream';
import { InputError } from '../../api/errors.ts';
import { isPassingStatus } from '../../storage/bucket/refusals.ts';
import {
  GOOGLE_SIGN_IN,
  googleOptions,
  isAnonymous,
  lacksCredentials,
  parsed,
  type GoogleError,
} from '../../storage/google.ts';
import { StoreError } from '../../storage/object-store.ts';
import { retry } from '../../storage/retry.ts';
import type { Attempt } from '../../storage/timers.ts';
import type { Machine } from '../machine.ts';

// A page of rows, or the dry run of a query over thousands of tables, is slow to start.
const DEADLINE_MS = 120_000;

/** Reasons that BigQuery gives for a fault of its own, on a request or on a job. */
export const PASSING_REASONS = [
  'backendError',
  'internalError',
  'jobBackendError',
  'jobInternalError',
  'jobRateLimitExceeded',
  'rateLimitExceeded',
];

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
  const endpoint = machine.bigQueryEndpoint;
  const projectId = named ?? (isAnonymous(endpoint) ? 'graphjob' : undefined);
  const client = new BigQuery({ ...(await googleOptions(endpoint)), projectId });
  const project = projectId ?? (await client.getProjectId().catch(refuseWithoutProject));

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
      });
      return parsed(data);
    } catch (error) {
      throw explain(error as GoogleError);
    } finally {
      upload?.stream.destroy();
    }
  }

  return {
    project,
    send: (request) =>
      retry((attempt) => sendOnce(request, attempt), unreachable, { deadlineMs: DEADLINE_MS }),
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

function explain(error: GoogleError): Error {
  const { status, data } = error.response ?? {};
  const body = (data as { error?: { message?: string; errors?: { reason: string }[] } })?.error;
  const message = body?.message ?? error.message;
  if (lacksCredentials(error) || status === 401) {
    return new Refused(`no valid credentials (${message}). ${GOOGLE_SIGN_IN}`, status);
  }
  if (isPassingStatus(status) || PASSING_REASONS.includes(`${body?.errors?.[0]?.reason}`)) {
    return new StoreError('unavailable', unreachable(message.replace(/\.?$/, '.')), {
      cause: error,
    });
  }
  return new Refused(message, status);
}
