import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';

/** An HTTP proxy that tunnels to the given loopback servers, and refuses any other place. */
export async function startTunnel(servers) {
  const asked = [];
  const sockets = new Set();
  const server = createServer((_, response) => response.writeHead(405).end());
  server.on('connect', ({ url }, client) => {
    asked.push(url);
    sockets.add(client.on('error', () => client.destroy()));
    const allowed = servers.find(({ port }) => url === `127.0.0.1:${port}`);
    if (!allowed) return client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    const target = connect(allowed.port, '127.0.0.1').on('error', () => client.destroy());
    sockets.add(target);
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    return client.pipe(target).pipe(client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    endpoint: `http://127.0.0.1:${server.address().port}`,
    asked,
    stop() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
