// Jobs on fake-gcs-server, behind a proxy that delays every request.
import { once } from 'node:events';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { createServer, request as send } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream';
import type { Bench, GraphJobOptions, GraphJobResult } from '../bench.ts';
import type { Outcome } from '../figures.ts';
import { sameTables } from '../same-tables.ts';
import { testSupport, type Server } from '../test-support.ts';
import { headlineSpec, ROUNDS } from './peers.ts';

const DELAY_MS = 50;
const BUCKET = 'bench';

async function delayingProxy(
  { endpoint }: Server,
  delayMs: number,
  onRequest: () => void,
): Promise<Server> {
  const server = createServer((request, response) => {
    onRequest();
    const { method, url: path, headers } = request;
    const dropOnError = (error?: Error | null) => error && response.destroy();
    setTimeout(() => {
      const onward = send(endpoint, { method, path, headers }, (reply) => {
        pipeline(reply, response.writeHead(reply.statusCode ?? 502, reply.headers), dropOnError);
      });
      pipeline(request, onward.on('error', dropOnError), dropOnError);
    }, delayMs);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    stop: () => new Promise((stopped) => server.close(() => stopped()).closeAllConnections()),
  };
}

async function ask(url: string, init?: RequestInit): Promise<Buffer> {
  const reply = await fetch(url, init);
  if (!reply.ok) throw new Error(`${url} answered ${reply.status}`);
  return Buffer.from(await reply.arrayBuffer());
}

async function download({ endpoint }: Server, { summary, output }: GraphJobResult): Promise<void> {
  const prefix = summary.output.uri.replace(`gs://${BUCKET}/`, '');
  for (const file of summary.files) {
    const name = encodeURIComponent(`${prefix}/${file}`);
    const bytes = await ask(`${endpoint}/storage/v1/b/${BUCKET}/o/${name}?alt=media`);
    await mkdir(dirname(join(output, file)), { recursive: true });
    await writeFile(join(output, file), bytes);
  }
}

interface SlowRun extends Pick<GraphJobOptions, 'runs' | 'executors' | 'report'> {
  name: string;
  /** The input, which is uploaded first. */
  path: string;
  specOf(uri: string): object;
  delayMs: number;
}

/** `requests` are those of all the runs. */
export async function runOnSlowStore(
  bench: Bench,
  { name, path, specOf, delayMs, ...options }: SlowRun,
): Promise<GraphJobResult & { requests: number }> {
  const { startGcs, safeEnvironment } = await testSupport('servers');
  const gcs = await startGcs(BUCKET);
  let requests = 0;
  const proxy = await delayingProxy(gcs, delayMs, () => requests++);
  const safe = await safeEnvironment({ gcs: proxy });
  try {
    const file = basename(path);
    const upload = `${gcs.endpoint}/upload/storage/v1/b/${BUCKET}/o?uploadType=media&name=${file}`;
    await ask(upload, { method: 'POST', body: await readFile(path) });
    const bucket = `gs://${BUCKET}`;
    const spec = specOf(`${bucket}/${file}`);
    const result = await bench.graphJob(name, spec, { ...options, bucket, env: safe.env });
    await download(gcs, result);
    return { ...result, requests };
  } finally {
    await Promise.all([safe.stop(), proxy.stop(), gcs.stop()]);
  }
}

export async function slowStore(bench: Bench): Promise<Outcome> {
  const path = await bench.input('headline');
  const local = await bench.graphJob('GraphJob', headlineSpec(path));
  const remote = await runOnSlowStore(bench, {
    name: 'Through the store',
    path,
    specOf: headlineSpec,
    delayMs: DELAY_MS,
  });
  const value = remote.summary.waitingSeconds.pageRank / ROUNDS;
  return {
    timings: [local.timing, remote.timing],
    agreement: [await sameTables([local, remote])],
    targets: [{ what: 'Waiting per round', value, unit: 's', atMost: 0.3 }],
  };
}
