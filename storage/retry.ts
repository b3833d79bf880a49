import { setTimeout as delay } from 'node:timers/promises';
import { cannot, type Action } from './faults.ts';
import { isStoreFault, StoreError, type ObjectStore } from './object-store.ts';
import { withDeadline, type Attempt } from './timers.ts';

/** A store that tries each request once. It may ignore the attempt, as any `ObjectStore` does. */
export type SingleTryStore = Pick<ObjectStore, 'local' | 'uri'> & {
  [Method in 'create' | 'read' | 'stat' | 'list' | 'delete']: (
    ...args: [...Arguments[Method], attempt: Attempt]
  ) => ReturnType<ObjectStore[Method]>;
};

interface Arguments {
  create: [key: string, body: readonly Uint8Array[]];
  read: [key: string, options: Parameters<ObjectStore['read']>[1]];
  stat: [key: string];
  list: [prefix: string];
  delete: [key: string, version: string | undefined];
}

export interface RetryOptions {
  /** Tries in all. Default: 10, whose pauses add up to between 23 and 46 s. */
  attempts?: number;
  /** A try is given up after this long with no sign of progress. Default: 20 s. */
  deadlineMs?: number;
  /** Waits between tries. A simulation passes one that returns at once. */
  sleep?: (ms: number) => Promise<unknown>;
}

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 20_000;

/** Gives every request a deadline, and repeats it after a passing fault. */
export function withRetries(store: SingleTryStore, options: RetryOptions = {}): ObjectStore {
  function request<Result>(
    action: Action,
    key: string,
    work: (attempt: Attempt) => Promise<Result>,
  ): Promise<Result> {
    return retry(work, (reason) => cannot(action, store.uri(key), reason), options);
  }

  return {
    local: store.local,
    uri: (key) => store.uri(key),
    create: (key, body) => request('write', key, (attempt) => store.create(key, body, attempt)),
    read: (key, range) => request('read', key, (attempt) => store.read(key, range, attempt)),
    stat: (key) => request('read', key, (attempt) => store.stat(key, attempt)),
    list: (prefix) => request('list', prefix, (attempt) => store.list(prefix, attempt)),
    delete: (key, version) =>
      request('delete', key, (attempt) => store.delete(key, version, attempt)),
  };
}

/** Repeats `work` while it fails as `unavailable` or stalls. `describe` words a stall. */
export async function retry<Result>(
  work: (attempt: Attempt) => Promise<Result>,
  describe: (reason: string) => string,
  { attempts = 10, deadlineMs = 20_000, sleep = delay }: RetryOptions = {},
): Promise<Result> {
  const stalled = (): StoreError =>
    new StoreError('unavailable', describe(`no answer for ${deadlineMs / 1000} s.`));
  for (let tries = 1; ; tries++) {
    try {
      return await withDeadline({ ms: deadlineMs, stalled }, work);
    } catch (error) {
      if (!isStoreFault(error, 'unavailable')) throw error;
      if (tries >= attempts) {
        const message = `${error.message} Gave up after ${tries} tries; run again once it can be reached.`;
        throw new StoreError('unavailable', message, { cause: error });
      }
    }
    const pause = Math.min(FIRST_PAUSE_MS * 2 ** (tries - 1), LONGEST_PAUSE_MS);
    await sleep(pause * (0.5 + Math.random() / 2));
  }
}
