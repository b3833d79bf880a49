import { cannot, changedObject, missingObject, type Action } from '../faults.ts';
import { StoreError, type StoreFault } from '../object-store.ts';
import type { BucketApi, Refusal } from './bucket-api.ts';

export function isPassingStatus(status?: number): boolean {
  if (status === undefined || status === 408 || status === 429) return true;
  return status >= 500 && status !== 501 && status !== 507;
}

export function explainRefusal(
  api: BucketApi,
  error: unknown,
  action: Action,
  uri: string,
): StoreError {
  if (error instanceof StoreError) return error;
  const refusal = api.understand(error);
  const aboutOneObject = action === 'read' || action === 'delete';
  if (aboutOneObject && refusal.cause === undefined) {
    if (refusal.status === 404) return missingObject(uri);
    if (refusal.status === 412) return changedObject(uri);
  }
  const [fault, reason] = classify(refusal, api.advice[action], api.advice.signIn);
  return new StoreError(fault, cannot(action, uri, reason), { cause: error });
}

function classify(refusal: Refusal, grant: string, signIn: string): [StoreFault, string] {
  const { status, cause } = refusal;
  const message = refusal.message.replace(/\s+/g, ' ').trim().replace(/\.$/, '').slice(0, 400);
  const said = status === undefined ? message : `HTTP ${status}: ${message}`;
  if (cause === 'no-credentials' || status === 401) {
    return ['denied', `no valid credentials (${said}). ${signIn}`];
  }
  if (cause === 'full' || status === 507) {
    return ['full', `the store is full (${said}). Free some space or raise its quota.`];
  }
  if (cause === 'passing' || isPassingStatus(status)) return ['unavailable', `${said}.`];
  if (status === 403) return ['denied', `permission denied (${said}). ${grant}`];
  if (status === 404) return ['unusable', 'the bucket does not exist. Create it or fix its name.'];
  return ['unusable', `the store refused the request (${said}).`];
}
