import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { Transform, pipeline } from 'node:stream';
import { gcsEndpoint } from './bucket.ts';

/**
 * A second address for the store, on which requests wait. While it is slow a job stays mid-run for
 * as long as a test needs, at almost no cost in CPU; then the test lets it finish.
 */
export async function openStoreLink() {
  const store = new URL(gcsEndpoint());
  const sockets = new Set<Socket>();
  let delayMs = 250;
  const server = createServer({ noDelay: true }, (pod) => {
    sockets.add(pod);
    const delay = new Transform({
      transform: (bytes, _, done) =>
        delayMs > 0 ? setTimeout(done, delayMs, null, bytes) : done(null, bytes),
    });
    const upstream = connect({ host: store.hostname, port: Number(store.port), noDelay: true });
    pipeline(pod, delay, upstream, pod, () => sockets.delete(pod));
  });
  await once(server.listen(0, store.hostname), 'listening');
  return {
    endpoint: `http://${store.hostname}:${(server.address() as AddressInfo).port}`,
    speedUp: () => (delayMs = 0),
    cut() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
