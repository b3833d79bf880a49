export interface ObjectInfo {
  key: string;
  size: number;
  /** Changes whenever the object is replaced. */
  version: string;
  modifiedMs: number;
}

export interface ReadOptions {
  offset?: number;
  /** Fewer bytes come back only where the object ends. */
  length?: number;
  /** Fail as `changed` unless the object still has this version. */
  version?: string;
  /** A buffer of at least `length` bytes that the store may fill and return a view of. */
  into?: Uint8Array;
}

/**
 * The objects under one URI. Keys are relative to it and use `/`; the key `''` is the object at
 * the URI itself. Every failure is a `StoreError`.
 */
export interface ObjectStore {
  /** A local store answers in microseconds, so it can be polled closely. */
  readonly local: boolean;
  /** The key as a user would write it: a path, or a `gs://` or `s3://` URI. */
  uri(key: string): string;
  /**
   * Writes all of the body or nothing, and never replaces an object. False if the key was taken,
   * which can also be by an earlier try of this same call whose reply was lost.
   */
  create(key: string, body: readonly Uint8Array[]): Promise<boolean>;
  read(key: string, options?: ReadOptions): Promise<Uint8Array>;
  stat(key: string): Promise<ObjectInfo | undefined>;
  /** Every object at any depth whose key starts with the prefix, in key order. */
  list(prefix: string): Promise<ObjectInfo[]>;
  /** Does nothing if the object is absent or, given a version, has another. */
  delete(key: string, version?: string): Promise<void>;
}

export interface StoreUsage {
  reads: number;
  writes: number;
  lists: number;
  deletes: number;
  bytesRead: number;
  bytesWritten: number;
}

export interface OpenOptions {
  /** Writes, and deletes by version, are on the disk before they return. A bucket's always are. */
  durable?: boolean;
}

/** Opens stores by URI and counts their requests. */
export interface Storage {
  open(uri: string, options?: OpenOptions): Promise<ObjectStore>;
  usage(): StoreUsage;
}

export type StoreFault =
  /** No such object. */
  | 'missing'
  /** The object no longer has the version asked for. */
  | 'changed'
  | 'denied'
  | 'full'
  /** A bad URI, no such bucket, or a store that ignores create-only writes. */
  | 'unusable'
  /** A passing fault, which is worth another try. */
  | 'unavailable';

export class StoreError extends Error {
  override readonly name = 'StoreError';
  readonly fault: StoreFault;

  constructor(fault: StoreFault, message: string, options?: ErrorOptions) {
    super(message, options);
    this.fault = fault;
  }
}

export function isStoreFault(error: unknown, fault: StoreFault): error is StoreError {
  return error instanceof StoreError && error.fault === fault;
}
