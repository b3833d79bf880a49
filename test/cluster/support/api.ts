// The API server as plain JSON over `kubectl proxy`: no client library of the operator's is
// involved, and a poll costs a request rather than a process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- tests read any field of any kind
export type Resource = Record<string, any>;

const API_VERSIONS: Record<string, string> = {
  GraphJob: 'graphjob.io/v1alpha1',
  CronGraphJob: 'graphjob.io/v1alpha1',
  RepoStream: 'graphjob.io/v1alpha1',
  ClusterQueue: 'kueue.x-k8s.io/v1beta2',
  LocalQueue: 'kueue.x-k8s.io/v1beta2',
  ResourceFlavor: 'kueue.x-k8s.io/v1beta2',
  Workload: 'kueue.x-k8s.io/v1beta2',
  Job: 'batch/v1',
  Deployment: 'apps/v1',
  Lease: 'coordination.k8s.io/v1',
};

const apiVersionOf = (kind: string): string => API_VERSIONS[kind] ?? 'v1';

export async function connect(): Promise<{ api: Api; disconnect(): void }> {
  const proxy = spawn('kubectl', ['proxy', '--port=0'], { stdio: ['ignore', 'pipe', 'ignore'] });
  const [greeting] = await once(proxy.stdout, 'data');
  const address = String(greeting).trim().split(' ').at(-1);
  return { api: new Api(`http://${address}`), disconnect: () => proxy.kill() };
}

/** The resources of one namespace, or those that have none. */
export class Api {
  readonly namespace?: string;
  readonly server: string;

  constructor(server: string, namespace?: string) {
    this.server = server;
    this.namespace = namespace;
  }

  in(namespace: string | undefined): Api {
    return new Api(this.server, namespace);
  }

  async get(kind: string, name: string): Promise<Resource> {
    return JSON.parse(await this.read(kind, name));
  }

  /** A subresource as text, such as `NAME/log` or `NAME:PORT/proxy/metrics`. */
  read(kind: string, path: string): Promise<string> {
    return this.#request('GET', kind, `/${path}`);
  }

  async list(kind: string, labelSelector = ''): Promise<Resource[]> {
    const query = new URLSearchParams({ labelSelector });
    return JSON.parse(await this.#request('GET', kind, `?${query}`)).items;
  }

  /** Refuses unknown fields, as `kubectl apply` does. */
  async create(resource: Resource, options: Record<string, string> = {}): Promise<Resource> {
    const body = { apiVersion: apiVersionOf(resource.kind), ...resource };
    const query = new URLSearchParams({ fieldValidation: 'Strict', ...options });
    return JSON.parse(await this.#request('POST', resource.kind, `?${query}`, body));
  }

  async patch(kind: string, name: string, changes: Resource): Promise<void> {
    await this.#request('PATCH', kind, `/${name}`, changes);
  }

  async delete(kind: string, name: string): Promise<void> {
    await this.#request('DELETE', kind, `/${name}`, { propagationPolicy: 'Background' });
  }

  /** What draining a node does to a pod. */
  async evict(name: string): Promise<void> {
    const eviction = { apiVersion: 'policy/v1', kind: 'Eviction', metadata: { name } };
    await this.#request('POST', 'Pod', `/${name}/eviction`, eviction);
  }

  async #request(method: string, kind: string, rest: string, body?: Resource): Promise<string> {
    const version = apiVersionOf(kind);
    const scope = this.namespace === undefined ? '' : `/namespaces/${this.namespace}`;
    const path = `/${version === 'v1' ? 'api' : 'apis'}/${version}${scope}/${kind.toLowerCase()}s${rest}`;
    const response = await fetch(this.server + path, {
      method,
      headers: { 'content-type': `application/${method === 'PATCH' ? 'merge-patch+' : ''}json` },
      body: body && JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${text}`);
    return text;
  }
}
