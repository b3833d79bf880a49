import type { Agent } from 'node:http';
import type { PassThroughClient } from 'google-auth-library';
import type { CloudSettings } from './cloud-settings.ts';
import { isPassingStatus, SignInFailure, type Refusal } from './refusal.ts';

export const GOOGLE_SIGN_IN =
  'Run `gcloud auth application-default login`, or on GKE use Workload Identity through ' +
  'executors.serviceAccountName.';

const WORKLOAD_IDENTITY =
  "On GKE, check the iam.gke.io/gcp-service-account annotation of the pod's service account, and " +
  'that it has roles/iam.workloadIdentityUser on the account named there.';

/** What a Google client throws. */
interface GoogleError extends Error {
  config?: { url?: URL };
  response?: { status: number; data?: unknown };
}

interface ErrorBody {
  error?: { message?: string; errors?: { reason: string }[] };
}

export function isAnonymous(endpoint?: string): boolean {
  return endpoint?.startsWith('http://') ?? false;
}

/** Client options under which no credentials are looked for or sent, if `anonymous`. */
export async function googleOptions(
  endpoint?: string,
  anonymous = isAnonymous(endpoint),
): Promise<{ apiEndpoint?: string; authClient?: PassThroughClient }> {
  if (!anonymous) return { apiEndpoint: endpoint };
  const { PassThroughClient } = await import('google-auth-library');
  return { apiEndpoint: endpoint, authClient: new PassThroughClient() };
}

/** The clients know `HTTPS_PROXY` themselves, but few of the forms that `NO_PROXY` takes. */
export async function googleAgent(
  endpoint: string | undefined,
  { proxy }: CloudSettings,
): Promise<Agent | undefined> {
  if (!proxy || isAnonymous(endpoint)) return undefined;
  return new (await import('./proxy.ts')).ProxyAgent(proxy);
}

/** Gets the token ahead of a request, so that a refusal of it is not taken for the service's. */
export async function signInToGoogle(auth: {
  getRequestHeaders(): Promise<unknown>;
}): Promise<void> {
  try {
    await auth.getRequestHeaders();
  } catch (error) {
    const { config, response } = error as GoogleError;
    const { message } = understandGoogle(error);
    if (!config) throw new SignInFailure({ message, cause: 'no-credentials' });
    const asked = new URL(`${config.url}`);
    throw new SignInFailure({
      status: response?.status,
      message: `${asked.host} gave no token: ${message}`,
      cause: isPassingStatus(response?.status) ? 'passing' : 'bad-credentials',
      remedy: asked.pathname.startsWith('/computeMetadata') ? WORKLOAD_IDENTITY : undefined,
    });
  }
}

/** `reason` is Google's code for the fault, such as `rateLimitExceeded`. */
export function understandGoogle(thrown: unknown): Refusal & { reason?: string } {
  if (thrown instanceof SignInFailure) return thrown.refusal;
  const { message, response } = thrown as GoogleError;
  const { error } = bodyOf(message) ?? (response?.data as ErrorBody | undefined) ?? {};
  return {
    status: response?.status,
    message: error?.message ?? message,
    reason: error?.errors?.[0]?.reason,
  };
}

/** The refusal of a download arrives unparsed, as the message. */
function bodyOf(message: string): ErrorBody | undefined {
  try {
    return JSON.parse(message) as ErrorBody;
  } catch {
    return undefined;
  }
}

/** The clients hand back what they cannot parse as text, which must not pass for an empty list. */
export function parsed<Reply>(reply: Reply): Reply {
  if (reply?.constructor?.name !== 'Object') throw new Error('the reply was not whole JSON');
  return reply;
}
