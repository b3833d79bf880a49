import { once } from 'node:events';
import { createServer, type Server } from 'node:http';

export interface Probes {
  isLive(): boolean;
  isReady(): boolean;
  metrics(): Promise<{ contentType: string; body: string }>;
}

interface Reply {
  code: number;
  body: string;
  contentType?: string;
}

export async function serveProbes(
  listen: { port: number; host?: string },
  probes: Probes,
): Promise<Server> {
  const server = createServer((request, response) => {
    void answer(request.url!.split('?')[0], probes).then(({ code, body, contentType }) => {
      response.writeHead(code, { 'content-type': contentType ?? 'text/plain' }).end(body);
    });
  });
  await once(server.listen(listen), 'listening');
  return server;
}

async function answer(path: string, probes: Probes): Promise<Reply> {
  const verdict = (ok: boolean, problem: string): Reply =>
    ok ? { code: 200, body: 'ok\n' } : { code: 503, body: `${problem}\n` };
  switch (path) {
    case '/healthz':
      return verdict(probes.isLive(), 'a watch or a reconcile has stopped moving');
    case '/readyz':
      return verdict(probes.isReady(), 'not every resource could be listed yet; see the log');
    case '/metrics':
      return { code: 200, ...(await probes.metrics()) };
    default:
      return { code: 404, body: 'not found\n' };
  }
}
