// A small stand-in for the API server, with the faults that a real one shows only rarely.
// It enforces the controller's own RBAC rules, so a request that they do not cover fails.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { KubeApi } from '../../../operator/kube/api.ts';
import { Transport } from '../../../operator/kube/transport.ts';
import { LEASE_NAMESPACE_RULES, WATCHED_NAMESPACE_RULES } from '../../../operator/permissions.ts';

const PATH =
  /^\/(?:api|apis\/([^/]+))\/[^/]+(?:\/namespaces\/([^/]+))?\/([^/]+)(?:\/([^/]+))?(?:\/([^/]+))?$/;
const VERBS = { POST: 'create', PUT: 'update', PATCH: 'patch', DELETE: 'delete' };

export class ApiServer {
  requests = [];
  /** Pod logs, by pod name. */
  logs = {};
  /** Returns true if it has dealt with the request itself. */
  intercept = () => false;
  /** Resources whose watches hear nothing, as if their caches lagged. */
  muted = new Set();
  #objects = new Map();
  #history = [];
  #watches = new Set();
  #server = createServer((request, response) => this.#serve(request, response));

  static async start() {
    const server = new ApiServer();
    await once(server.#server.listen(0, '127.0.0.1'), 'listening');
    return server;
  }

  get access() {
    const server = `http://127.0.0.1:${this.#server.address().port}`;
    return { getCurrentCluster: () => ({ server }), applyToHTTPSOptions: async () => {} };
  }

  get watchCount() {
    return this.#watches.size;
  }

  client(timeoutMs = 5000) {
    return new KubeApi(new Transport(this.access), { timeoutMs });
  }

  stop() {
    this.#server.close().closeAllConnections();
  }

  all(resource) {
    return [...this.#objects]
      .filter(([key]) => key.startsWith(`${resource}/`))
      .map(([, object]) => object);
  }

  get(resource, name) {
    return this.all(resource).find(({ metadata }) => metadata.name === name);
  }

  put(resource, object) {
    const metadata = {
      namespace: 'team',
      uid: randomUUID(),
      generation: 1,
      creationTimestamp: new Date().toISOString(),
      ...object.metadata,
    };
    const key = `${resource}/${metadata.namespace}/${metadata.name}`;
    const stored = this.#announce(resource, this.#objects.has(key) ? 'MODIFIED' : 'ADDED', {
      ...object,
      metadata,
    });
    this.#objects.set(key, stored);
    return stored;
  }

  remove(resource, name) {
    const object = this.get(resource, name);
    this.#objects.delete(`${resource}/${object.metadata.namespace}/${name}`);
    return this.#announce(resource, 'DELETED', object);
  }

  /** Ends every open watch in the given way, and sends it nothing more. */
  breakWatches(how) {
    for (const { response } of this.#watches) how(response);
    this.#watches.clear();
  }

  #announce(resource, type, changed) {
    const resourceVersion = String(this.#history.length + 1);
    const object = { ...changed, metadata: { ...changed.metadata, resourceVersion } };
    this.#history.push({ resource, type, object });
    for (const watch of this.#watches) this.#send(watch, this.#history.at(-1));
    return object;
  }

  #send({ call, response }, { resource, type, object }) {
    if (resource !== call.resource || this.muted.has(resource) || !selects(call, object)) return;
    response.write(`${JSON.stringify({ type, object })}\n`);
  }

  async #serve(request, response) {
    const call = await readCall(request);
    this.requests.push(call);
    if (this.intercept(call, response)) return;
    if (!isAllowed(call)) return reply(response, 403, { message: 'forbidden' });
    if (call.verb === 'watch') return this.#watch(call, response);
    if (call.subresource === 'log') return response.end(this.logs[call.name] ?? '');
    reply(response, ...this.#answer(call));
  }

  #watch(call, response) {
    const watch = { call, response };
    response.flushHeaders();
    for (const event of this.#history.slice(Number(call.query.resourceVersion)))
      this.#send(watch, event);
    this.#watches.add(watch);
    response.on('close', () => this.#watches.delete(watch));
  }

  #answer(call) {
    const { verb, resource, namespace, body } = call;
    if (verb === 'list') return [200, this.#page(call)];
    const name = call.name ?? body.metadata.name;
    const stored = this.#objects.get(`${resource}/${namespace}/${name}`);
    if (verb === 'create')
      return stored ? [409, { message: 'already exists' }] : [201, this.put(resource, body)];
    if (call.query.fieldManager) return [200, this.put(resource, merge(stored, body))];
    if (!stored) return [404, { message: 'not found' }];
    if (verb === 'get') return [200, stored];
    if (verb === 'delete') return [200, this.remove(resource, name)];
    if (verb === 'patch') return [200, this.put(resource, merge(stored, body))];
    if (body.metadata.resourceVersion !== stored.metadata.resourceVersion)
      return [409, { message: 'conflict' }];
    return [200, this.put(resource, call.subresource ? { ...stored, status: body.status } : body)];
  }

  #page(call) {
    const items = this.all(call.resource).filter((object) => selects(call, object));
    const start = Number(call.query.continue ?? 0);
    const end = start + Number(call.query.limit);
    const metadata = {
      resourceVersion: String(this.#history.length),
      continue: end < items.length ? String(end) : '',
    };
    return { metadata, items: items.slice(start, end) };
  }
}

export function reply(response, code, body) {
  response.writeHead(code).end(JSON.stringify(body));
  return true;
}

async function readCall(request) {
  const url = new URL(request.url, 'http://127.0.0.1');
  const [, group = '', namespace, resource, name, subresource] = PATH.exec(url.pathname);
  const query = Object.fromEntries(url.searchParams);
  const verb = VERBS[request.method] ?? (query.watch ? 'watch' : name ? 'get' : 'list');
  const body = request.method === 'GET' ? undefined : await json(request);
  return { verb, group, namespace, resource, name, subresource, query, body };
}

function isAllowed({ verb, group, resource, subresource }) {
  const target = subresource ? `${resource}/${subresource}` : resource;
  return [...WATCHED_NAMESPACE_RULES, ...LEASE_NAMESPACE_RULES].some(
    (rule) =>
      rule.apiGroups.includes(group) &&
      rule.resources.includes(target) &&
      rule.verbs.includes(verb),
  );
}

function selects({ namespace, query }, object) {
  const terms = (selector) => selector?.split(',').map((term) => term.split('=')) ?? [];
  const field = (path) => path.split('.').reduce((value, step) => value?.[step], object);
  return (
    (namespace === undefined || namespace === object.metadata.namespace) &&
    terms(query.labelSelector).every(
      ([label, value]) => object.metadata.labels?.[label] === value,
    ) &&
    terms(query.fieldSelector).every(([path, value]) => field(path) === value)
  );
}

/** JSON merge patch. */
export function merge(target, patch) {
  if (typeof patch !== 'object' || Array.isArray(patch)) return patch;
  const merged = { ...target };
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete merged[key];
    else merged[key] = merge(merged[key], value);
  }
  return merged;
}
