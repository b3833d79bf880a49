import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { goTool } from './go-tools.ts';
import { freePort, serve } from './loopback.ts';

const START_DEADLINE_MS = 120_000;
const CLOUD_VARIABLE =
  /^(AWS_|GOOGLE_|GCLOUD_|GCE_|CLOUDSDK_|KUBERNETES_SERVICE_HOST$|GRAPHJOB_(GCS|S3|BIGQUERY)_|\w+_EMULATOR_HOST$|(HTTPS?|ALL)_PROXY$)/i;

/** Starts a program, and resolves once `endpoint` answers HTTP. */
export async function startProgram(command, args, endpoint, env = process.env) {
  const child = spawn(command, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  child.stderr.on('data', (text) => (log = (log + text).slice(-4000)));
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  const deadline = Date.now() + START_DEADLINE_MS;
  while (child.exitCode === null && Date.now() < deadline) {
    if (await fetch(endpoint, { method: 'HEAD' }).catch(() => false)) return { endpoint, stop };
    await sleep(50);
  }
  await stop();
  throw new Error(`${command} did not start:\n${log}`);
}

/** fake-gcs-server on loopback, in memory, with one empty bucket. */
export async function startGcs(bucket = 'bucket') {
  const program = join(await goTool('fake-gcs-server'), 'fake-gcs-server');
  const port = await freePort();
  const flags = `-scheme http -backend memory -log-level error -host 127.0.0.1 -port ${port} -public-host 127.0.0.1:${port}`;
  const server = await startProgram(program, flags.split(' '), `http://127.0.0.1:${port}`);
  await fetch(`${server.endpoint}/storage/v1/b`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ name: bucket }),
  });
  return { ...server, uri: `gs://${bucket}` };
}

/** gofakes3 on loopback, in memory, with one empty bucket. */
export async function startS3(bucket = 'bucket') {
  const program = join(await goTool('gofakes3'), 'gofakes3');
  const host = `127.0.0.1:${await freePort()}`;
  const flags = ['-backend', 'memory', '-quiet', '-host', host, '-initialbucket', bucket];
  return { ...(await startProgram(program, flags, `http://${host}`)), uri: `s3://${bucket}` };
}

/**
 * An environment in which no cloud client finds real credentials or a real server. Whatever is
 * not given an endpoint, the metadata servers included, leads to a loopback trap, which refuses
 * every request and lists it in `strays`.
 */
export async function safeEnvironment({ gcs, s3, bigQuery } = {}) {
  const strays = [];
  const trap = await serve(({ method, url }, response) => {
    strays.push(`${method} ${url}`);
    response.writeHead(400).end('This test has no such server');
  });
  const inherited = Object.entries(process.env).filter(([name]) => !CLOUD_VARIABLE.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    NO_PROXY: '127.0.0.1',
    METADATA_SERVER_DETECTION: 'none',
    GCE_METADATA_HOST: `127.0.0.1:${trap.port}`,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_EC2_METADATA_SERVICE_ENDPOINT: trap.endpoint,
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_ENDPOINT_URL_S3: s3?.endpoint ?? trap.endpoint,
    GRAPHJOB_GCS_ENDPOINT: gcs?.endpoint ?? trap.endpoint,
    GRAPHJOB_BIGQUERY_ENDPOINT: bigQuery?.endpoint ?? trap.endpoint,
  };
  return { env, strays, stop: trap.stop };
}

/** The same, also put in force for the clients of this process. */
export async function enterSafeEnvironment(servers) {
  const safe = await safeEnvironment(servers);
  for (const name of Object.keys(process.env)) if (!(name in safe.env)) delete process.env[name];
  Object.assign(process.env, safe.env);
  return safe;
}
