import type { Readable } from 'node:stream';
import type { Action } from '../faults.ts';
import type { ObjectInfo } from '../object-store.ts';
import type { Refusal } from '../refusal.ts';
import type { Attempt } from '../timers.ts';

export interface Download {
  body: Readable;
  /** Of the body, if the server says. */
  length?: number;
  /** Whether the server kept to the range. */
  ranged: boolean;
  version?: string;
}

export interface Page {
  /** Keyed by their full names. */
  objects: ObjectInfo[];
  /** Prefixes whose objects belong to the listing, and have to be asked for. */
  folders?: string[];
  next?: string;
}

/** One bucket of one service: a request each, tried once, throwing what its client throws. */
export interface BucketApi {
  /** Create-only. */
  put(name: string, body: readonly Uint8Array[], attempt: Attempt): Promise<void>;
  get(
    name: string,
    only: { range?: string; version?: string },
    attempt: Attempt,
  ): Promise<Download>;
  head(name: string, attempt: Attempt): Promise<ObjectInfo>;
  list(prefix: string, token: string | undefined, attempt: Attempt): Promise<Page>;
  remove(name: string, version: string | undefined, attempt: Attempt): Promise<void>;
  /** Whether the version just seen is that of the object that had the earlier one. */
  isSameObject(earlier: string, seen: string): boolean;
  understand(error: unknown): Refusal;
  /** What to do about a denied action, or about having no credentials. */
  advice: Record<Action | 'signIn', string>;
}
