import http from 'node:http';
import https from 'node:https';
import type { KubeConfig } from '@kubernetes/client-node';

/** The server, and the credentials and certificates for it. */
export type ClusterAccess = Pick<KubeConfig, 'getCurrentCluster' | 'applyToHTTPSOptions'>;

export interface ApiRequest {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  path: string;
  query?: Record<string, string | number | boolean | undefined>;
  body?: object;
  contentType?: string;
  /** Ends the request at any point, the reading of its body included. */
  signal: AbortSignal;
}

export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

export function hasCode(error: unknown, ...codes: number[]): error is ApiError {
  return error instanceof ApiError && codes.includes(error.code);
}

/**
 * Plain JSON over the client's configuration and credentials. Its generated calls have no
 * deadline and drop the fields of a user's pod settings that their models do not know.
 */
export class Transport {
  readonly #access: ClusterAccess;
  readonly #server: string;
  readonly #protocol: typeof http | typeof https;
  readonly #agent?: http.Agent;

  constructor(access: ClusterAccess) {
    const { server, proxyUrl } = access.getCurrentCluster()!;
    this.#access = access;
    this.#server = server.replace(/\/$/, '');
    this.#protocol = server.startsWith('http:') ? http : https;
    // The client's own agent opens a connection for each request, but knows about proxies.
    if (!proxyUrl) this.#agent = new this.#protocol.Agent({ keepAlive: true, timeout: 20_000 });
  }

  /** The body of a successful reply, as it arrives. */
  async open(request: ApiRequest): Promise<AsyncIterable<string>> {
    const response = await this.#send(request);
    response.setEncoding('utf8');
    const code = response.statusCode!;
    if (code < 300) return response;
    throw new ApiError(code, statusMessage(await readAll(response)) ?? `HTTP ${code}`);
  }

  async text(request: ApiRequest): Promise<string> {
    return readAll(await this.open(request));
  }

  async #send(request: ApiRequest): Promise<http.IncomingMessage> {
    const { method, path, query = {}, body, contentType = 'application/json', signal } = request;
    const url = new URL(this.#server + path);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    const payload = body && JSON.stringify(body);
    const headers = {
      'user-agent': 'graphjob',
      ...(payload && { 'content-type': contentType, 'content-length': Buffer.byteLength(payload) }),
    };
    const options: https.RequestOptions = { method, headers, signal };
    await this.#access.applyToHTTPSOptions(options);
    options.agent = this.#agent ?? options.agent;
    return new Promise((resolve, reject) => {
      this.#protocol.request(url, options, resolve).on('error', reject).end(payload);
    });
  }
}

async function readAll(chunks: AsyncIterable<string>): Promise<string> {
  let text = '';
  for await (const chunk of chunks) text += chunk;
  return text;
}

function statusMessage(body: string): string | undefined {
  try {
    return JSON.parse(body).message;
  } catch {
    // Not a Status: a proxy or load balancer answered.
    return undefined;
  }
}
