import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError } from '../../api/errors.ts';
import { STREAM_POD } from '../../api/repo-stream.ts';
import { renderPage } from '../../report/page.ts';
import type { StreamView } from '../view.ts';

export interface DashboardOptions {
  view(): StreamView;
  /** Undefined means every address. */
  host: string | undefined;
  /** Undefined means 8080 or, if that is taken, any free port. */
  port: number | undefined;
}

export interface Dashboard {
  url: string;
  close(): void;
}

type Reply = [status: number, type: string, body: string];

const LOOPBACK_ADDRESS = /^(::1$|(::ffff:)?127\.)/;
const LOOPBACK_HOST = /^(([\w-]+\.)*localhost|127\.\d+\.\d+\.\d+|\[::1\])(:\d+)?$/i;

export async function serveDashboard({ view, host, port }: DashboardOptions): Promise<Dashboard> {
  const title = `${view().name} · RepoStream`;
  const page = renderPage({ bundle: 'dashboard', title, callsOwnServer: true });
  const server = createServer();
  const address = await listen(server, host, port);

  function reply({ method, url = '', headers }: IncomingMessage): Reply {
    // Another site can point its own name at 127.0.0.1, and so read what is meant for this machine.
    if (LOOPBACK_ADDRESS.test(address.address) && !LOOPBACK_HOST.test(headers.host ?? '')) {
      return [403, 'text/plain', 'Open this dashboard as localhost or 127.0.0.1.\n'];
    }
    if (method !== 'GET' && method !== 'HEAD') return [405, 'text/plain', 'Only GET is served.\n'];
    const [path] = url.split('?');
    if (path === '/') return [200, 'text/html', page.html];
    if (path === '/api/stats') return [200, 'application/json', JSON.stringify(view())];
    if (path === STREAM_POD.healthPath) return [200, 'text/plain', 'ok\n'];
    return [404, 'text/plain', 'The dashboard is at / and its figures are at /api/stats.\n'];
  }

  server.on('request', (request, response) => {
    const [status, type, body] = reply(request);
    response.writeHead(status, {
      allow: 'GET, HEAD',
      'cache-control': 'no-store',
      'content-security-policy': page.contentSecurityPolicy,
      'content-type': `${type}; charset=utf-8`,
      'x-content-type-options': 'nosniff',
    });
    response.end(body);
  });

  const shownHost = address.family === 'IPv6' ? `[${address.address}]` : address.address;
  return {
    url: `http://${shownHost}:${address.port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

async function listen(server: Server, host?: string, port?: number): Promise<AddressInfo> {
  try {
    await once(server.listen({ host, port: port ?? STREAM_POD.port }), 'listening');
    return server.address() as AddressInfo;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE' && port === undefined) return listen(server, host, 0);
    const remedy = code === 'EADDRINUSE' || code === 'EACCES' ? ' Choose another --port.' : '';
    throw new InputError(`Cannot serve the dashboard: ${message}.${remedy}`, { cause: error });
  }
}
