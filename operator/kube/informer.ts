import { pause, withDeadline } from '../../storage/timers.ts';
import type { Logger } from 'pino';
import type { KubeApi, Selection, WatchEvent } from './api.ts';
import { backoffMs, type Backoff } from './backoff.ts';
import { keyOf, type Address, type Kind, type Objects } from './objects.ts';
import { ObjectCache } from './object-cache.ts';
import { ApiError, hasCode } from './transport.ts';

export interface WatchTiming {
  /** The server is asked to end each watch after this long. */
  watchSeconds: number;
  /** Longer than `watchSeconds`, so only a dead connection is ever silent for this long. */
  silenceMs: number;
  relistMs: number;
  backoff: Backoff;
}

export const WATCH_TIMING: WatchTiming = {
  watchSeconds: 30,
  silenceMs: 40_000,
  relistMs: 600_000,
  backoff: { firstMs: 500, longestMs: 15_000 },
};

export interface InformerOptions<K extends Kind> {
  api: KubeApi;
  kind: K;
  selection: Selection;
  log: Logger;
  timing?: WatchTiming;
  /** Drops what is never read, before an object is kept. */
  trim?(object: Objects[K]): Objects[K];
  onFailure?(): void;
}

/** `before` is absent for a new object and `after` for a deleted one. A relist repeats them all. */
export type ChangeListener<Item> = (change: { before?: Item; after?: Item }) => void;

/** Keeps a copy of the selected objects, by list and watch, through any fault of the connection. */
export class Informer<K extends Kind> {
  readonly cache = new ObjectCache<Objects[K]>();
  readonly #options: InformerOptions<K>;
  readonly #timing: WatchTiming;
  readonly #listeners: ChangeListener<Objects[K]>[] = [];
  readonly whenSynced: Promise<void>;
  #markSynced!: () => void;
  #resourceVersion?: string;
  #listedAt?: number;
  #turnedAt = performance.now();

  constructor(options: InformerOptions<K>) {
    this.#options = options;
    this.#timing = options.timing ?? WATCH_TIMING;
    this.whenSynced = new Promise((resolve) => (this.#markSynced = resolve));
  }

  get synced(): boolean {
    return this.#listedAt !== undefined;
  }

  /** Since the loop last moved. A failed request counts: a restart cannot mend the API server. */
  get stillForMs(): number {
    return performance.now() - this.#turnedAt;
  }

  onChange(listener: ChangeListener<Objects[K]>): void {
    this.#listeners.push(listener);
  }

  async run(signal: AbortSignal): Promise<void> {
    const { kind, log, onFailure } = this.#options;
    let failures = 0;
    while (!signal.aborted) {
      const began = (this.#turnedAt = performance.now());
      try {
        if (this.#needsList()) await this.#list();
        await this.#watch(signal);
        failures = 0;
      } catch (error) {
        if (signal.aborted) return;
        if (mustRelist(error)) this.#resourceVersion = undefined;
        onFailure?.();
        const level = hasCode(error, 410) ? 'debug' : 'warn';
        log[level]({ kind, error: (error as Error).message }, 'watch failed; trying again');
        // A proxy may reset every watch in the end. One that lasted was no part of an outage.
        failures = performance.now() - began > this.#timing.backoff.longestMs ? 1 : failures + 1;
      }
      // Even a server that ends every watch cleanly and at once is not asked in a tight loop.
      const elapsed = failures > 0 ? 0 : performance.now() - began;
      await pause(Math.max(0, backoffMs(this.#timing.backoff, failures || 1) - elapsed), signal);
    }
  }

  #needsList(): boolean {
    return !this.#resourceVersion || performance.now() - this.#listedAt! > this.#timing.relistMs;
  }

  async #list(): Promise<void> {
    const { api, kind, selection } = this.#options;
    const { items, resourceVersion } = await api.list(kind, selection, (item) => this.#trim(item));
    const listed = new Set(items.map(({ metadata }) => keyOf(metadata)));
    for (const { metadata } of this.cache.all()) {
      if (!listed.has(keyOf(metadata))) this.#store(metadata, undefined);
    }
    for (const item of items) this.#store(item.metadata, item);
    this.#resourceVersion = resourceVersion;
    this.#listedAt = performance.now();
    this.#markSynced();
  }

  #watch(signal: AbortSignal): Promise<void> {
    const { api, kind, selection } = this.#options;
    const { watchSeconds, silenceMs } = this.#timing;
    const from = { resourceVersion: this.#resourceVersion!, timeoutSeconds: watchSeconds };
    return withDeadline({ ms: silenceMs, signal }, async (silence) => {
      for await (const event of api.watch(kind, { ...selection, ...from }, silence.signal)) {
        silence.progress();
        this.#turnedAt = performance.now();
        this.#receive(event);
      }
    });
  }

  #receive({ type, object }: WatchEvent<Objects[K]>): void {
    if (type === 'ERROR') {
      const { code, message } = object as unknown as { code: number; message: string };
      throw new ApiError(code, message);
    }
    this.#resourceVersion = object.metadata.resourceVersion;
    if (type === 'BOOKMARK') return;
    this.#store(object.metadata, type === 'DELETED' ? undefined : this.#trim(object));
  }

  #trim(object: Objects[K]): Objects[K] {
    Reflect.deleteProperty(object.metadata, 'managedFields');
    return this.#options.trim?.(object) ?? object;
  }

  #store(address: Address, after: Objects[K] | undefined): void {
    const before = this.cache.get(address);
    if (before) this.cache.delete(before);
    if (after) this.cache.add(after);
    if (before ?? after) for (const listener of this.#listeners) listener({ before, after });
  }
}

/** 410: the version is too old. 504: it is ahead of the server's, as after a restore of etcd. */
function mustRelist(error: unknown): boolean {
  return hasCode(error, 410, 504) || error instanceof SyntaxError;
}
