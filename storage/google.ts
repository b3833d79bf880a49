import type { PassThroughClient } from 'google-auth-library';

export const GOOGLE_SIGN_IN =
  'Run `gcloud auth application-default login`, or on GKE use Workload Identity through ' +
  'executors.serviceAccountName.';

/** What a Google client throws. */
export interface GoogleError extends Error {
  response?: { status: number; data?: unknown };
}

export function isAnonymous(endpoint?: string): boolean {
  return endpoint?.startsWith('http://') ?? false;
}

/** Client options under which an `http://` endpoint has no credentials looked for or sent. */
export async function googleOptions(
  endpoint?: string,
): Promise<{ apiEndpoint?: string; authClient?: PassThroughClient }> {
  if (!isAnonymous(endpoint)) return { apiEndpoint: endpoint };
  const { PassThroughClient } = await import('google-auth-library');
  return { apiEndpoint: endpoint, authClient: new PassThroughClient() };
}

export function lacksCredentials(error: GoogleError): boolean {
  return /default credentials|GOOGLE_APPLICATION_CREDENTIALS|invalid_grant|invalid_rapt/.test(
    error.message,
  );
}

/** The clients hand back what they cannot parse as text, which must not pass for an empty list. */
export function parsed<Reply>(reply: Reply): Reply {
  if (reply?.constructor?.name !== 'Object') throw new Error('the reply was not whole JSON');
  return reply;
}
