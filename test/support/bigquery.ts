import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createStorage } from '../../storage/storage.ts';
import { cachedFolder } from './cache.ts';
import { forward, freePort, serve } from './loopback.ts';
import { startProgram } from './servers.ts';

const run = promisify(execFile);
const requirements = fileURLToPath(
  new URL('../tools/bqemulator/requirements.txt', import.meta.url),
);

function installEmulator() {
  return cachedFolder('bqemulator', fs.readFileSync(requirements, 'utf8'), async (folder) => {
    process.stderr.write('Installing the BigQuery emulator with pip, once\n');
    await run('python3', ['-m', 'venv', folder]);
    const python = join(folder, 'bin/python');
    await run(python, ['-m', 'pip', 'install', '--quiet', '-r', requirements]);
    // Under the home folder that the emulator gets, so that it has nothing to download.
    const install = 'import duckdb_extensions; duckdb_extensions.import_extension("spatial")';
    await run(python, ['-c', install], { env: { ...process.env, HOME: folder } });
  });
}

/** To the emulator `gs://` is a local folder. This carries files between it and the GCS server. */
function bucketMirror(folder, gcs) {
  const storage = createStorage({ gcsEndpoint: gcs.endpoint });
  return {
    async fetch(uris) {
      for (const uri of uris) {
        const path = join(folder, uri.slice('gs://'.length));
        fs.mkdirSync(dirname(path), { recursive: true });
        fs.writeFileSync(path, await (await storage.open(uri)).read(''));
      }
    },
    async publish() {
      for (const entry of fs.readdirSync(folder, { recursive: true, withFileTypes: true })) {
        if (!entry.isFile()) continue;
        const path = join(entry.parentPath, entry.name);
        const store = await storage.open(`gs://${relative(folder, path)}`);
        await store.create('', [fs.readFileSync(path)]);
        fs.rmSync(path);
      }
    },
  };
}

function jobIn({ method, url, body }) {
  if (method !== 'POST' || !/\/jobs(\?|$)/.test(url)) return undefined;
  return JSON.parse(url.startsWith('/upload/') ? /^\{.*$/m.exec(body)[0] : body);
}

/**
 * The BigQuery emulator on loopback. Given a GCS server, it exports to that and loads from it.
 * `jobs` lists every job that was sent, dry runs aside. `sql` runs a statement and gives its rows.
 */
export async function startBigQuery(gcs) {
  const home = await installEmulator();
  const buckets = fs.mkdtempSync(join(tmpdir(), 'graphjob-bigquery-'));
  const [rest, grpc] = [await freePort(), await freePort()];
  const flags = `start --rest-host 127.0.0.1 --rest-port ${rest} --grpc-host 127.0.0.1 --grpc-port ${grpc}`;
  const emulator = await startProgram(
    join(home, 'bin/python'),
    ['-m', 'bqemulator', ...flags.split(' ')],
    `http://127.0.0.1:${rest}`,
    { HOME: home, BQEMU_ENABLE_FORMAT_EXTENSIONS: 'false', BQEMU_GCS_LOCAL_ROOT: buckets },
  );
  const mirror = gcs && bucketMirror(buckets, gcs);
  const jobs = [];
  let turn = Promise.resolve();

  async function relay(request) {
    const job = jobIn(request);
    if (job && !job.configuration.dryRun) jobs.push(job);
    await mirror?.fetch(job?.configuration.load?.sourceUris ?? []);
    const reply = await forward(emulator.endpoint, request);
    if (job) await mirror?.publish();
    return reply;
  }

  // One request at a time, so that no job is seen as done before its files are in the bucket.
  const front = await serve((request, response) => {
    turn = turn
      .then(() => relay(request))
      .then(({ status, headers, body }) => response.writeHead(status, headers).end(body))
      .catch((error) => response.writeHead(400).end(`The fixture failed: ${error.stack}`));
  });

  async function call(path, json) {
    const reply = await fetch(`${emulator.endpoint}/bigquery/v2/projects/${path}`, {
      method: json ? 'POST' : 'GET',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(json),
    });
    const result = await reply.json();
    if (!reply.ok || result.errors) throw new Error(JSON.stringify(result.error ?? result.errors));
    return result;
  }

  return {
    endpoint: front.endpoint,
    jobs,
    call,
    createDataset: (projectId, datasetId) =>
      call(`${projectId}/datasets`, { datasetReference: { projectId, datasetId } }),
    async sql(query, project = 'test-project') {
      const { rows = [] } = await call(`${project}/queries`, { query, useLegacySql: false });
      return rows.map(({ f }) => f.map(({ v }) => v));
    },
    async stop() {
      await Promise.all([front.stop(), emulator.stop()]);
      fs.rmSync(buckets, { recursive: true, force: true });
    },
  };
}
