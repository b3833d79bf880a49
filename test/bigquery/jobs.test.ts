import { readdirSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { InputError } from '../../api/errors.ts';
import { estimateBytes } from '../../executor/bigquery/dry-run.ts';
import { exportSource } from '../../executor/bigquery/export.ts';
import { checkDataset, loadTables } from '../../executor/bigquery/load.ts';
import { createStorage } from '../../storage/storage.ts';
import { replyJson } from '../support/loopback.ts';
import { enterSafeEnvironment } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { machineWith } from './machine.ts';
import { refusal, startService } from './service.ts';

let service, safe, machine, stagingUri;

beforeEach(async () => {
  service = await startService();
  safe = await enterSafeEnvironment({ bigQuery: service });
  machine = machineWith(createStorage(), service);
  stagingUri = tempFolder();
});

afterEach(async () => {
  await Promise.all([service.stop(), safe.stop()]);
  expect(safe.strays).toEqual([]);
  expect(service.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
});

const stage = (source = {}, role = 'edges') =>
  exportSource({
    source: { query: 'SELECT n', ...source },
    role,
    runId: 'run-1',
    stagingUri,
    machine,
  });

const textIn = ({ uri }) =>
  readdirSync(uri)
    .map((name) => readFileSync(join(uri, name), 'utf8'))
    .join('');

const jobIds = () => [...service.jobs.keys()];
const pagesRead = () => service.requests.filter(({ url }) => /maxResults=[1-9]/.test(url)).length;
const startsJob = ({ method, body }) => method === 'POST' && !body.includes('dryRun');

/** Gives the next matching request another reply, after the service has acted on it. */
function once(matches, reply) {
  service.intercept = (request, response) => {
    if (!matches(request)) return false;
    service.intercept = undefined;
    reply(response);
    return true;
  };
}

async function expectInputError(promise, message) {
  await expect(promise).rejects.toThrow(message);
  await expect(promise).rejects.toBeInstanceOf(InputError);
}

describe('a source', () => {
  test('three executors share one job and its pages', async () => {
    service.totalRows = 210_000;
    const results = await Promise.all([stage(), stage(), stage()]);
    const jobId = 'graphjob_run-1_edges_query_1';
    const result = { uri: join(stagingUri, jobId), format: 'jsonl', jobId, bytesBilled: '42' };
    expect(results).toEqual([result, result, result]);
    expect(service.requests.filter(startsJob)).toHaveLength(1);
    expect(pagesRead()).toBe(5);
    const lines = Array.from({ length: 210_000 }, (_, n) => `{"n":${n}}\n`);
    expect(textIn(result) === lines.join('')).toBe(true);
  });

  test('after a crash the job is found again, and a dead claim is taken over', async () => {
    const first = await stage();
    rmSync(join(stagingUri, 'edges.json'));
    rmSync(first.uri, { recursive: true });
    utimesSync(join(stagingUri, 'claims', first.jobId, 'part-000000.jsonl'), 0, 0);
    expect(await stage()).toEqual(first);
    expect(textIn(first)).toBe('{"n":0}\n{"n":1}\n');
    expect(service.requests.filter(startsJob)).toHaveLength(1);
  });

  test('edges and nodes have their own jobs and files', async () => {
    const [edges, nodes] = await Promise.all([stage(), stage({}, 'nodes')]);
    expect(edges.uri).not.toBe(nodes.uri);
    expect(jobIds()).toHaveLength(2);
  });

  test.each([
    ['a lost reply', (response) => response.destroy()],
    ['503', (response) => response.writeHead(503).end()],
    [
      'a rate limit',
      (response) => replyJson(response, 403, refusal(403, 'rateLimitExceeded', 'Slow')),
    ],
  ])('%s to the request that starts the job starts no second', async (_, reply) => {
    once(startsJob, reply);
    await stage();
    expect(service.requests.filter(startsJob)).toHaveLength(2);
    expect(jobIds()).toHaveLength(1);
  });

  test("a job that BigQuery's own fault ended is run again, but not for ever", async () => {
    const fault = { reason: 'backendError', message: 'Try again' };
    service.failures.push(fault, fault, fault, fault);
    await expect(stage()).rejects.toThrow('BigQuery failed 3 times in a row: Try again');
    expect((await stage()).jobId).toBe('graphjob_run-1_edges_query_5');
  });

  test("a failed job gives BigQuery's message, and can be tried again once put right", async () => {
    service.failures.push({ reason: 'accessDenied', message: 'Access Denied: Table p:d.t' });
    await expectInputError(stage(), 'BigQuery: Access Denied: Table p:d.t');
    expect(jobIds()).toHaveLength(1);
    expect((await stage()).jobId).toMatch(/_2$/);
  });

  test('a missing permission fails at the first request', async () => {
    const message = 'Access Denied: User does not have bigquery.jobs.create permission';
    once(Boolean, (response) => replyJson(response, 403, refusal(403, 'accessDenied', message)));
    await expectInputError(stage(), `BigQuery: ${message}`);
    expect(service.requests).toHaveLength(1);
  });

  test('maximumBytesBilled is checked exactly, and goes with the job', async () => {
    const refused = stage({ maximumBytesBilled: '9007199254740992' });
    await expectInputError(refused, /would scan 9007199254740993 bytes.*maximumBytesBilled/);
    expect(jobIds()).toEqual([]);
    const { jobId } = await stage({ maximumBytesBilled: '9007199254740993' });
    expect(service.jobs.get(jobId).configuration.query.maximumBytesBilled).toBe('9007199254740993');
  });

  test('a statement that changes data is never run', async () => {
    service.dryRun.statementType = 'DELETE';
    await expectInputError(stage(), /must be one SELECT, but is a DELETE/);
    expect(jobIds()).toEqual([]);
  });

  test('an estimate starts no job', async () => {
    const source = { table: 'p.d.t', maximumBytesBilled: '1' };
    expect(await estimateBytes(source, machine)).toBe('9007199254740993');
    expect(jobIds()).toEqual([]);
  });

  test('an empty result is one empty file', async () => {
    service.totalRows = 0;
    const result = await stage();
    expect([readdirSync(result.uri), textIn(result)]).toEqual([['part-000000.jsonl'], '']);
  });

  test('a wildcard that a view hides is exported through a temporary table', async () => {
    const folder = await machine.storage.open(stagingUri);
    machine.storage = { open: async (uri) => ({ ...folder, uri: (key) => `${uri}/${key}` }) };
    stagingUri = 'gs://bucket/staging';
    const message = 'EXPORT DATA statement cannot reference meta tables in the queries.';
    service.failures.push({ reason: 'invalidQuery', message });
    const { jobId, uri } = await stage();
    const { query } = service.jobs.get(jobId).configuration.query;
    expect(query).toMatch(/^CREATE TEMP TABLE.*DROP TABLE/s);
    expect(query).toContain(`"${uri}/part-*.parquet"`);
  });
});

describe('a load', () => {
  const columns = [{ name: 'id', type: 'text' }];
  const tables = ['pagerank', 'degree'].map((name) => ({
    name,
    columns,
    parts: [{ uri: `gs://bucket/${name}/part-00000.parquet` }],
  }));
  const to = (more) => ({ dataset: 'p.d', overwrite: false, runId: 'run-1', machine, ...more });

  test.each([
    [false, 'WRITE_EMPTY'],
    [true, 'WRITE_TRUNCATE'],
  ])('with overwrite %s, repeated and racing calls load once', async (overwrite, disposition) => {
    const load = () => loadTables(to({ overwrite, tables }));
    await Promise.all([load(), load()]);
    await checkDataset(to({ overwrite, tables: ['pagerank'] }));
    expect(await load()).toEqual(['p.d.pagerank', 'p.d.degree']);
    const loads = [...service.jobs.values()].map(({ configuration }) => configuration.load);
    const schema = { fields: [{ name: 'id', type: 'STRING' }] };
    expect(loads).toMatchObject(Array(2).fill({ schema, writeDisposition: disposition }));
  });

  test('one table in the way stops all of them', async () => {
    service.tables.add('degree');
    await expectInputError(loadTables(to({ tables })), /p\.d\.degree already exists/);
    expect(jobIds()).toEqual([]);
  });

  test.each(['d', 'p.d.t', 'p.d`; DROP', 'p/../q.d'])(
    'the dataset %s is refused',
    async (dataset) => {
      await expectInputError(checkDataset(to({ dataset, tables: [] })), /Give project\.dataset/);
      expect(service.requests).toEqual([]);
    },
  );
});
