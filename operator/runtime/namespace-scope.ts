import type { Logger } from 'pino';
import type { KubeApi } from '../kube/api.ts';
import { Informer } from '../kube/informer.ts';
import { addressOf, keyOf, type Kind, type KubeObject, type Objects } from '../kube/objects.ts';
import { hasCode } from '../kube/transport.ts';
import type { Controller } from './controller.ts';
import type { Metrics } from './metrics.ts';
import { cachedReader, directReader } from './readers.ts';
import { reconcile, type Shell } from './reconcile.ts';
import { baseSelector, trim, WATCHED_KINDS } from './watched-kinds.ts';
import { WorkQueue } from './work-queue.ts';

export interface ScopeOptions {
  /** Default: all namespaces. */
  namespace?: string;
  controllers: Controller[];
  api: KubeApi;
  metrics: Metrics;
  log: Logger;
}

const CONCURRENCY = 8;
const BACKOFF = { firstMs: 250, longestMs: 60_000 };

/** A status write comes back as a change. Answering it at once would follow progress in a loop. */
const ECHO_DELAY_MS = 2000;

/** The caches and queues for one namespace, or for all. A fault in one scope leaves others alone. */
export class NamespaceScope {
  readonly queues = new Map<Controller, WorkQueue>();
  readonly #options: ScopeOptions;
  readonly #informers = new Map<Kind, Informer<Kind>>();
  readonly #shell: Shell;

  constructor(options: ScopeOptions) {
    const { namespace, controllers, api, metrics, log } = (this.#options = options);
    for (const kind of WATCHED_KINDS) {
      const informer = new Informer<Kind>({
        api,
        kind,
        log,
        selection: { namespace, labelSelector: baseSelector(kind) },
        trim: (object) => trim(kind, object),
        onFailure: () => metrics.watchFailed(kind),
      });
      this.#informers.set(kind, informer);
    }
    const direct = directReader(api, log);
    const cached = cachedReader(direct, (kind) => this.#informer(kind).cache);
    const onStatus: Shell['onStatus'] = (...change) => metrics.statusWritten(...change);
    this.#shell = { api, direct, cached, log, now: Date.now, onStatus };
    for (const controller of controllers) this.queues.set(controller, this.#queueFor(controller));
  }

  get synced(): boolean {
    return [...this.#informers.values()].every(({ synced }) => synced);
  }

  get stillForMs(): number {
    const loops = [...this.#informers.values(), ...this.queues.values()];
    return Math.max(...loops.map(({ stillForMs }) => stillForMs));
  }

  all<K extends Kind>(kind: K): Objects[K][] {
    return this.#informer(kind).cache.all();
  }

  async watch(signal: AbortSignal): Promise<void> {
    await Promise.all([...this.#informers.values()].map((informer) => informer.run(signal)));
  }

  /** Each controller starts as soon as the caches that it reads are full. */
  startWork(): void {
    for (const [{ kind, related }, queue] of this.queues) {
      const kinds = [kind, ...Object.keys(related)] as Kind[];
      void Promise.all(kinds.map((each) => this.#informer(each).whenSynced)).then(() =>
        queue.start(),
      );
    }
  }

  async stopWork(): Promise<void> {
    await Promise.all([...this.queues.values()].map((queue) => queue.stop()));
  }

  #informer<K extends Kind>(kind: K): Informer<K> {
    return this.#informers.get(kind) as unknown as Informer<K>;
  }

  #queueFor(controller: Controller): WorkQueue {
    const work = (key: string): Promise<void> => this.#work(controller, key);
    const queue = new WorkQueue({ concurrency: CONCURRENCY, backoff: BACKOFF, work });
    const own = this.#informer(controller.kind);
    own.onChange(({ before, after }) => {
      // Deletions are queued too: the pass finds nothing, and the key's timer is dropped.
      const key = keyOf((after ?? before)!.metadata);
      if (before && after && onlyStatusChanged(before, after)) queue.addAfter(key, ECHO_DELAY_MS);
      else queue.add(key);
    });
    for (const [kind, nameFor] of Object.entries(controller.related)) {
      this.#informer(kind as Kind).onChange(({ before, after }) => {
        const object = (after ?? before)!;
        const { namespace } = object.metadata;
        const name = nameFor(object);
        if (name) queue.add(keyOf({ namespace, name }));
      });
    }
    return queue;
  }

  async #work(controller: Controller, key: string): Promise<void> {
    const log = this.#options.log.child({ controller: controller.name, resource: key });
    const finish = this.#options.metrics.beginReconcile(controller.name);
    try {
      const recheckAt = await reconcile(controller, addressOf(key), { ...this.#shell, log });
      if (recheckAt !== undefined)
        this.queues.get(controller)!.addAfter(key, recheckAt - Date.now());
      finish('success');
    } catch (error) {
      const raced = hasCode(error, 404, 409);
      finish(raced ? 'conflict' : 'error');
      log[raced ? 'debug' : 'error']({ err: error }, 'reconcile failed; trying again');
      throw error;
    }
  }
}

function onlyStatusChanged(
  { metadata: before }: KubeObject,
  { metadata: after }: KubeObject,
): boolean {
  return (
    after.generation !== undefined &&
    before.uid === after.uid &&
    before.generation === after.generation
  );
}
