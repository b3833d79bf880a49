import { cannot, changedObject, missingObject, type Action } from '../faults.ts';
import { StoreError, type StoreFault } from '../object-store.ts';
import { aboutCredentials, isPassingStatus, wordsOf, type Refusal } from '../refusal.ts';
import type { BucketApi } from './bucket-api.ts';

export function explainRefusal(
  api: BucketApi,
  error: unknown,
  { action, uri, lateCredentials }: { action: Action; uri: string; lateCredentials?: boolean },
): StoreError {
  if (error instanceof StoreError) return error;
  const refusal = api.understand(error);
  if (action === 'read' || action === 'delete') {
    if (refusal.status === 404 && refusal.cause === undefined) return missingObject(uri);
    if (refusal.cause === 'condition') return changedObject(uri);
  }
  const unsigned = aboutCredentials(refusal, api.advice.signIn, lateCredentials);
  const [fault, reason]: [StoreFault, string] = unsigned
    ? [unsigned.passing ? 'unavailable' : 'denied', unsigned.reason]
    : classify(refusal, api.advice[action]);
  return new StoreError(fault, cannot(action, uri, reason), { cause: error });
}

function classify(refusal: Refusal, grant: string): [StoreFault, string] {
  const { status, cause, remedy } = refusal;
  const said = wordsOf(refusal);
  if (cause === 'full' || status === 507) {
    return ['full', `the store is full (${said}). Free some space or raise its quota.`];
  }
  if (cause === 'passing' || isPassingStatus(status)) return ['unavailable', `${said}.`];
  if (status === 403) return ['denied', `permission denied (${said}). ${remedy ?? grant}`];
  if (status === 404) {
    return ['unusable', `the bucket does not exist (${said}). Create it or fix its name.`];
  }
  return ['unusable', `the store refused the request (${said}). ${remedy ?? ''}`.trimEnd()];
}
