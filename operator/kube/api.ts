import { withDeadline } from '../../storage/timers.ts';
import {
  API_VERSIONS,
  resourceOf,
  type Address,
  type Draft,
  type Kind,
  type KubeObject,
  type Objects,
} from './objects.ts';
import { hasCode, type ApiRequest, type Transport } from './transport.ts';

export interface Selection {
  /** Default: all. */
  namespace?: string;
  labelSelector?: string;
  fieldSelector?: string;
}

export interface WatchEvent<Item> {
  type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK' | 'ERROR';
  object: Item;
}

export interface KubeApiOptions {
  /** The deadline of every request but a watch. */
  timeoutMs: number;
  signal?: AbortSignal;
  onWrite?(kind: Kind): void;
}

const PAGE_SIZE = 250;
const LOG_TAIL = { tailLines: 40, limitBytes: 2 ** 20 };

/** Short, so that pods on a dead node cannot tie up every worker. */
const LOG_TIMEOUT_MS = 4000;

/** The verbs of the Kubernetes API that the controller uses. */
export class KubeApi {
  readonly #transport: Transport;
  readonly #options: KubeApiOptions;

  constructor(transport: Transport, options: KubeApiOptions) {
    this.#transport = transport;
    this.#options = options;
  }

  async get<K extends Kind>(kind: K, address: Address): Promise<Objects[K] | undefined> {
    const text = await unlessMissing(this.#text({ method: 'GET', path: pathOf(kind, address) }));
    return text === undefined ? undefined : JSON.parse(text);
  }

  /** `keep` is applied page by page, so a long list is never held whole. */
  async list<K extends Kind>(
    kind: K,
    { namespace, ...selectors }: Selection,
    keep = (item: Objects[K]) => item,
  ): Promise<{ items: Objects[K][]; resourceVersion: string }> {
    const items: Objects[K][] = [];
    const path = pathOf(kind, { namespace });
    for (let next: string | undefined; ;) {
      const query = { ...selectors, limit: PAGE_SIZE, continue: next };
      const page = JSON.parse(await this.#text({ method: 'GET', path, query }));
      for (const item of page.items ?? []) items.push(keep(item));
      next = page.metadata.continue;
      if (!next) return { items, resourceVersion: page.metadata.resourceVersion };
    }
  }

  async *watch<K extends Kind>(
    kind: K,
    { namespace, ...rest }: Selection & { resourceVersion: string; timeoutSeconds: number },
    signal: AbortSignal,
  ): AsyncGenerator<WatchEvent<Objects[K]>> {
    const query = { ...rest, watch: true, allowWatchBookmarks: true };
    const path = pathOf(kind, { namespace });
    let unfinished = '';
    for await (const chunk of await this.#transport.open({ method: 'GET', path, query, signal })) {
      const lines = (unfinished + chunk).split('\n');
      unfinished = lines.pop()!;
      for (const line of lines) if (line !== '') yield JSON.parse(line);
    }
  }

  logTail(pod: Address, container: string): Promise<string> {
    const path = `${pathOf('Pod', pod)}/log`;
    return this.#text({ method: 'GET', path, query: { container, ...LOG_TAIL } }, LOG_TIMEOUT_MS);
  }

  create<K extends Kind>(kind: K, draft: Draft): Promise<Objects[K]> {
    const path = pathOf(kind, { namespace: draft.metadata.namespace });
    // A misspelt pod setting must be refused rather than dropped.
    const query = { fieldValidation: 'Strict' };
    return this.#write(kind, { method: 'POST', path, query, body: typed(kind, draft) });
  }

  /** Fails with 409 if the object changed since it was read. */
  replace<K extends Kind>(
    kind: K,
    object: KubeObject,
    subresource?: 'status',
  ): Promise<Objects[K]> {
    const path = pathOf(kind, object.metadata) + (subresource ? `/${subresource}` : '');
    return this.#write(kind, { method: 'PUT', path, body: typed(kind, object) });
  }

  async patch(kind: Kind, { metadata }: KubeObject, changes: object): Promise<void> {
    const contentType = 'application/merge-patch+json';
    await this.#write(kind, {
      method: 'PATCH',
      path: pathOf(kind, metadata),
      contentType,
      body: changes,
    });
  }

  /** Server-side apply: fields that the draft no longer sets are removed. */
  async apply(kind: Kind, draft: Draft): Promise<void> {
    await this.#write(kind, {
      method: 'PATCH',
      path: pathOf(kind, draft.metadata),
      query: { fieldManager: 'graphjob', force: true, fieldValidation: 'Strict' },
      contentType: 'application/apply-patch+yaml',
      body: typed(kind, draft),
    });
  }

  /** Takes its dependants with it, and never a newer object of the same name. */
  async delete(kind: Kind, { metadata }: KubeObject): Promise<void> {
    const body = { propagationPolicy: 'Background', preconditions: { uid: metadata.uid } };
    await unlessMissing(
      this.#write(kind, { method: 'DELETE', path: pathOf(kind, metadata), body }),
    );
  }

  async #write<K extends Kind>(kind: K, request: Omit<ApiRequest, 'signal'>): Promise<Objects[K]> {
    this.#options.onWrite?.(kind);
    return JSON.parse(await this.#text(request));
  }

  #text(request: Omit<ApiRequest, 'signal'>, timeoutMs = this.#options.timeoutMs): Promise<string> {
    return withDeadline({ ms: timeoutMs, signal: this.#options.signal }, ({ signal }) =>
      this.#transport.text({ ...request, signal }),
    );
  }
}

function pathOf(kind: Kind, { namespace, name }: Partial<Address>): string {
  const version = API_VERSIONS[kind];
  return [
    version === 'v1' ? '/api/v1' : `/apis/${version}`,
    ...(namespace ? ['namespaces', encodeURIComponent(namespace)] : []),
    resourceOf(kind),
    ...(name ? [encodeURIComponent(name)] : []),
  ].join('/');
}

function typed(kind: Kind, object: object): object {
  return { ...object, apiVersion: API_VERSIONS[kind], kind };
}

async function unlessMissing<Result>(request: Promise<Result>): Promise<Result | undefined> {
  try {
    return await request;
  } catch (error) {
    if (hasCode(error, 404)) return undefined;
    throw error;
  }
}
