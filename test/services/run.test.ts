import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { startBigQuery } from '../support/bigquery.ts';
import { graphjob } from '../support/cli.ts';
import { faults, startFaultProxy } from '../support/fault-proxy.ts';
import { newPlace, useServers } from './use-servers.ts';

const servers = useServers(startBigQuery);
const project = 'test-project';
const LARGE_ID = '9007199254740993';
const edges = Array.from({ length: 900 }, (_, n) => [(n * n + 7) % 211, (n * 37) % 307]);
edges.push([LARGE_ID, 5], [5, LARGE_ID], [400, 401]);
const csv = ['a,b', ...edges, ''].join('\n');
const fromBigQuery = (source, more) => ({ bigquery: { project, ...source }, ...more });
let expected;

function run(spec, flags = [], env = {}) {
  const analyses = { pageRank: { iterations: 4 }, components: {}, degree: {} };
  const output = { uri: newPlace('folder'), report: false, ...spec.output };
  const manifest = {
    apiVersion: 'graphjob.io/v1alpha1',
    kind: 'GraphJob',
    metadata: { name: 'stores' },
    spec: { analyses, executors: { count: 3 }, ...spec, output },
  };
  const options = { input: JSON.stringify(manifest), env: { ...servers.safe.env, ...env } };
  return graphjob(['run', '-', '--json', ...flags], options);
}

async function succeed(...args) {
  const { code, stdout, stderr } = await run(...args);
  if (code !== 0) throw new Error(`graphjob run exited with ${code}:\n${stderr}`);
  return JSON.parse(stdout);
}

/** Every object under a URI but the summary, as text by key. */
async function filesAt(uri) {
  const store = await servers.storage.open(uri);
  const files = {};
  for (const { key } of await store.list('')) {
    if (key !== 'summary.json') files[key] = Buffer.from(await store.read(key)).toString();
  }
  return files;
}

async function edgesOn(kind) {
  const store = await servers.storage.open(newPlace(kind));
  await store.create('edges.csv', [Buffer.from(csv)]);
  return { uri: store.uri('*.csv') };
}

beforeAll(async () => {
  const { createDataset, sql } = servers.bigQuery;
  await createDataset(project, 'graph');
  await sql('CREATE TABLE graph.edges (a INT64, b INT64)');
  await sql(`INSERT INTO graph.edges VALUES ${edges.map((edge) => `(${edge})`)}`);
  expected = await filesAt((await succeed({ edges: await edgesOn('folder') })).output.uri);
  expect(Object.values(expected).join()).toContain(LARGE_ID);
});

beforeEach(() => void (servers.bigQuery.jobs.length = 0));

test.each([
  ['gcs', 's3', 'folder'],
  ['s3', 'folder', 'gcs'],
  ['folder', 'gcs', 's3'],
])("input on %s, scratch on %s and output on %s give a folder run's tables", async (...kinds) => {
  const [scratch, output] = kinds.slice(1).map((kind) => ({ uri: newPlace(kind) }));
  await succeed({ edges: await edgesOn(kinds[0]), scratch, output });
  expect(await filesAt(output.uri)).toEqual(expected);
  expect(await filesAt(scratch.uri)).toEqual({});
  if (kinds[1] === 'folder') expect(readdirSync(scratch.uri)).toEqual([]);
});

describe.each([
  ['gcs', 'GRAPHJOB_GCS_ENDPOINT'],
  ['s3', 'AWS_ENDPOINT_URL_S3'],
])('a run on %s', (kind, variable) => {
  async function throughProxy(plan, use) {
    const spec = { edges: await edgesOn(kind), output: { uri: newPlace(kind) } };
    const proxy = await startFaultProxy(servers[kind].endpoint);
    const recurring = (fault) => (exchange) => {
      proxy.plan.push(recurring(fault));
      return fault(exchange);
    };
    proxy.plan.push(...plan.map(recurring));
    try {
      await use([spec, [], { [variable]: proxy.endpoint }]);
    } finally {
      await proxy.stop();
    }
  }

  test('gives the same tables when one request in seven fails', () => {
    const kinds = [faults.status(503), faults.lostReply, faults.cutBody, faults.reset];
    const plan = kinds.flatMap((fault) => [...Array(6).fill(faults.none), fault]);
    return throughProxy(plan, async (args) => {
      expect(await filesAt((await succeed(...args)).output.uri)).toEqual(expected);
    });
  });

  test('replaces a result only with --overwrite, though requests fail', () => {
    const plan = [faults.lostReply, faults.status(503)].flatMap((fault) => [
      ...Array(6).fill(faults.none),
      fault,
    ]);
    return throughProxy(plan, async ([spec, , env]) => {
      const analyses = { cores: {}, degree: {} };
      const edges = { ...spec.edges, source: 'b', target: 'a' };
      const earlier = await succeed({ ...spec, edges, analyses, executors: { count: 1 } });
      const stderr = expect.stringContaining('--overwrite');
      expect(await run(spec)).toMatchObject({ code: 2, stderr });
      const summary = await succeed(spec, ['--overwrite'], env);
      expect(summary.supersedes).toEqual([earlier.runId]);
      expect(await filesAt(spec.output.uri)).toEqual(expected);
    });
  });

  test('is refused if the store ignores create-only writes', () =>
    throughProxy([faults.unconditional], async (args) => {
      const stderr = expect.stringContaining('ignores create-only writes');
      expect(await run(...args)).toMatchObject({ code: 2, stderr });
    }));
});

describe.each(['gcs', 'folder'])('BigQuery in, with scratch on %s', (kind) => {
  const spec = (source) => ({ ...source, output: { uri: newPlace(kind) } });

  test("one query for three executors gives a folder run's tables", async () => {
    const query = 'SELECT a, b FROM graph.edges WHERE a >= @least';
    const summary = await succeed(
      spec({ edges: fromBigQuery({ query, parameters: { least: 0 } }) }),
    );
    expect(await filesAt(summary.output.uri)).toEqual(expected);
    expect(servers.bigQuery.jobs).toHaveLength(1);
    const [{ jobReference, configuration }] = servers.bigQuery.jobs;
    expect(summary.input.edges.bigquery).toEqual({ jobId: jobReference.jobId, bytesBilled: '0' });
    expect(configuration.query.query.startsWith('EXPORT DATA')).toBe(kind === 'gcs');
  });

  test('a NULL id is a bad row, and nodes bring their labels', async () => {
    const query = 'SELECT 1 AS a, 2 AS b UNION ALL SELECT 3, NULL';
    const stderr = expect.stringContaining('edges.bigquery');
    expect(await run(spec({ edges: fromBigQuery({ query }) }))).toMatchObject({ code: 2, stderr });
    const nodes = fromBigQuery({ query: "SELECT 2 AS id, 'zwölf' AS name" }, { label: 'name' });
    const summary = await succeed(
      spec({ edges: fromBigQuery({ query }, { onBadRow: 'skip' }), nodes }),
    );
    expect(summary).toMatchObject({
      graph: { nodes: 2, edges: 1 },
      input: { edges: { skipped: 1 } },
    });
    expect(summary.pageRank.top[0]).toMatchObject({ id: '2', label: 'zwölf' });
  });
});

test.each(['gcs', 'folder'])('a query with no rows, staged on %s, is named', async (kind) => {
  const edges = fromBigQuery({ query: 'SELECT a, b FROM graph.edges WHERE a < 0' });
  const stderr = expect.stringContaining('edges.bigquery');
  expect(await run({ edges, output: { uri: newPlace(kind) } })).toMatchObject({ code: 2, stderr });
});

test("bad SQL is the user's fault, in BigQuery's words, and leaves nothing", async () => {
  const output = { uri: newPlace('gcs') };
  const result = await run({ edges: fromBigQuery({ query: 'SELECT * FROM graph.nope' }), output });
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(/BigQuery: .*nope/) });
  expect(await filesAt(output.uri)).toEqual({});
});

test('--dry-run shows the bytes and starts no job', async () => {
  const plan = await succeed({ edges: fromBigQuery({ table: 'graph.edges' }) }, ['--dry-run']);
  expect(plan.edges).toEqual({ bytesScanned: '0' });
  expect(servers.bigQuery.jobs).toEqual([]);
});

test.each([
  ['folder', 'csv'],
  ['gcs', 'parquet'],
])('BigQuery out, from %s and %s, loads each table once', async (kind, format) => {
  const { createDataset, sql, jobs } = servers.bigQuery;
  const name = `out_${randomUUID().slice(0, 8)}`;
  await createDataset(project, name);
  const bigquery = { dataset: `${project}.${name}` };
  const spec = {
    edges: await edgesOn('folder'),
    output: { uri: newPlace(kind), format, bigquery },
  };
  const summary = await succeed(spec);
  const tables = Object.keys(summary.tables).map((table) => `${bigquery.dataset}.${table}`);
  expect(summary.output.bigquery).toEqual(tables);
  expect(jobs).toHaveLength(tables.length);

  const exact = ([rank, id, score]) => [rank, id, Number(score)];
  const written = Object.entries(expected)
    .filter(([key]) => key.startsWith('pagerank/'))
    .flatMap(([, part]) => part.trim().split('\n').slice(1))
    .map((line) => exact(line.split(',')));
  expect((await sql(`SELECT * FROM ${name}.pagerank ORDER BY 1`)).map(exact)).toEqual(written);

  const again = await run({ ...spec, output: { bigquery } });
  expect(again).toMatchObject({ code: 2, stderr: expect.stringContaining('already exists') });
  expect(jobs).toHaveLength(tables.length);
});
