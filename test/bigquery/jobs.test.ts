import { readdirSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { InputError } from '../../api/errors.ts';
import { estimateBytes } from '../../executor/bigquery/dry-run.ts';
import { exportSource } from '../../executor/bigquery/export.ts';
import { checkDataset, loadTables } from '../../executor/bigquery/load.ts';
import { describeFailure } from '../../executor/run/failure.ts';
import { createStorage } from '../../storage/storage.ts';
import { MemoryStorage } from '../engine/support/memory-storage.ts';
import { replyJson } from '../support/loopback.ts';
import { enterSafeEnvironment } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { inputOf, machineWith } from './machine.ts';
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

const stage = (source = {}, role = 'edges', more = {}) =>
  exportSource({
    input: inputOf(source.table ? source : { query: 'SELECT n', ...source }, role, more),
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
const startsJob = ({ method, body }) => method === 'POST' && !/dryRun|permissions/.test(body);

/** Gives the next matching request another reply, after the service has acted on it. */
function once(matches, reply) {
  service.intercept = (request, response) => {
    if (!matches(request)) return false;
    service.intercept = undefined;
    reply(response);
    return true;
  };
}

/** Has the source exported, as it is when the scratch is on Cloud Storage. */
async function stageInBucket(...args) {
  const folder = await machine.storage.open(stagingUri);
  machine.storage = { open: async (uri) => ({ ...folder, uri: (key) => `${uri}/${key}` }) };
  stagingUri = 'gs://bucket/staging';
  const exported = await stage(...args);
  return { ...exported, sql: service.jobs.get(exported.jobId).configuration.query.query };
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
    const result = {
      uri: join(stagingUri, jobId),
      format: 'jsonl',
      jobId,
      bytesBilled: '42',
      named: {},
    };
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

  test('a power cut takes none of the rows that were downloaded', async () => {
    const store = new MemoryStorage();
    machine.storage = store.storage();
    await stage();
    store.cutPower({ pick: () => 'emptied', chance: () => false });
    const { uri } = await stage();
    expect(store.text(`${uri}/part-000000.jsonl`)).toBe('{"n":0}\n{"n":1}\n');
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
    expect(await estimateBytes(inputOf(source), machine)).toBe('9007199254740993');
    expect(jobIds()).toEqual([]);
  });

  test('an empty result is one empty file', async () => {
    service.totalRows = 0;
    const result = await stage();
    expect([readdirSync(result.uri), textIn(result)]).toEqual([['part-000000.jsonl'], '']);
  });

  test('a wildcard that a view hides is exported through a temporary table', async () => {
    const message = 'EXPORT DATA statement cannot reference meta tables in the queries.';
    service.failures.push({ reason: 'invalidQuery', message });
    const { sql: query, uri } = await stageInBucket();
    expect(query).toMatch(/^CREATE TEMP TABLE.*DROP TABLE/s);
    expect(query).toContain(`"${uri}/part-*.parquet"`);
  });
});

describe('a fault that passes', () => {
  const refusePages = (message, still) => {
    service.intercept = ({ url }, response) => {
      if (!/maxResults=[1-9]/.test(url) || !still()) return false;
      replyJson(response, 403, refusal(403, 'quotaExceeded', `Quota exceeded: ${message}`));
      return true;
    };
  };
  const waited = () => machine.pauses.reduce((sum, ms) => sum + ms, 0);

  test("a minute's quota is waited out", async () => {
    const message = 'Your project exceeded quota for tabledata.list bytes per second per project.';
    refusePages(message, () => waited() < 60_000);
    expect(textIn(await stage())).toBe('{"n":0}\n{"n":1}\n');
    expect(jobIds()).toHaveLength(1);
  });

  test.each([
    ['bytes per minute', 14],
    ['bytes per day', 1],
  ])('a lasting quota of %s is no fault of the input, and costs no query', async (limit, tries) => {
    refusePages(limit, () => true);
    const failure = await stage().catch(describeFailure);
    expect(failure).toEqual({ exitCode: 1, message: expect.stringContaining(limit) });
    expect(pagesRead()).toBe(tries);
    service.intercept = undefined;
    expect((await stage()).jobId).toMatch(/_1$/);
  });

  test('jobs that a limit ended are started again after more than a minute in all', async () => {
    const fault = { reason: 'quotaExceeded', message: 'Too many concurrent queries' };
    service.failures.push(fault, fault);
    expect((await stage()).jobId).toMatch(/_3$/);
    expect(waited()).toBeGreaterThan(60_000);
  });

  test('a result that expired before it was read is made again, in a folder of its own', async () => {
    const first = await stage();
    rmSync(join(stagingUri, 'edges.json'));
    service.expired.add(first.jobId);
    service.rowAt = (at) => [String(at + 5)];
    expect(textIn(await stage())).toBe('{"n":5}\n{"n":6}\n');
    expect(jobIds()).toHaveLength(2);
  });

  test('results that are never there do not run up a bill', async () => {
    service.expired.has = () => true;
    await expect(stage()).rejects.toThrow(/failed 3 times in a row.*Not found: Table/);
    expect(jobIds()).toHaveLength(3);
  });
});

describe('the columns of a source', () => {
  const schemaOf = (types) => {
    const fields = Object.entries(types).map(([name, type]) =>
      typeof type === 'string' ? { name, type } : { name, ...type },
    );
    service.dryRun.schema = { fields };
  };
  const record = (type) => ({ type: 'RECORD', fields: [{ name: 'x', type }] });
  const table = { table: 'p.d.t' };

  test.each([
    ['edges', {}, '`src`, `dst`', { source: 'src', target: 'dst' }],
    [
      'edges',
      { target: 5, weight: 'COST' },
      '`src`, `id`, `cost`',
      { source: 'src', target: 'id' },
    ],
    ['edges', { source: 'actor.x', target: 'dst' }, '`actor`, `dst`', {}],
    ['edges', { source: 'src', target: 'dst', where: 'Cost > 1' }, '`src`, `dst`, `cost`', {}],
    ['nodes', { label: 3, columns: ['cost'] }, '`src`, `id`, `cost`', { id: 'id', label: 'src' }],
  ])('%s with %j pay only for %s', async (role, spec, columns, named) => {
    schemaOf({
      payload: 'JSON',
      actor: record('STRING'),
      src: 'STRING',
      dst: 'STRING',
      id: 'INTEGER',
      cost: 'FLOAT',
    });
    const exported = await stageInBucket(table, role, spec);
    const select = `SELECT ${columns} FROM \`p.d.t\` AS graphjob_row`;
    expect([exported.sql.split('\n')[1], service.dryRuns.at(-1)]).toEqual([select, select]);
    expect(exported.named).toEqual(named);
  });

  test('a condition that counts columns keeps them all in place', async () => {
    schemaOf({ note: 'STRING', src: 'STRING', dst: 'STRING' });
    const { sql } = await stageInBucket(table, 'edges', { where: '#2 > 1' });
    expect(sql).toContain('SELECT * FROM `p.d.t`');
  });

  test('a column that the table lacks is refused before anything is billed', async () => {
    schemaOf({ src: 'STRING', dst: 'STRING' });
    await expectInputError(stage(table, 'edges', { source: 'scr' }), /Did you mean "src"/);
    expect(jobIds()).toEqual([]);
  });

  test.each([
    ['BIGNUMERIC', 'CAST(`b` AS STRING)'],
    ['INTERVAL', 'CAST(`b` AS STRING)'],
    ['RANGE', 'CAST(`b` AS STRING)'],
    ['JSON', 'IF(`b` IS NULL, NULL, TO_JSON_STRING(`b`))'],
    [record('JSON'), 'IF(`b` IS NULL, NULL, TO_JSON_STRING(`b`))'],
  ])('%j is exported as text', async (type, text) => {
    schemaOf({ a: 'INTEGER', b: type });
    const { sql } = await stageInBucket({ query: 'SELECT a, b FROM t -- all' });
    expect(sql).toContain(`AS\nSELECT * REPLACE (${text} AS \`b\`) FROM (\nSELECT a, b FROM t\n)`);
  });

  test('such a column is refused until it has a name', async () => {
    schemaOf({ f0_: 'BIGNUMERIC', b: 'INTEGER' });
    await expectInputError(stageInBucket(), /BIGNUMERIC column "f0_".*with AS/);
    schemaOf({ a: 'BIGNUMERIC', b: 'INTEGER' });
    await stage();
    expect(jobIds()).toHaveLength(1);
  });

  test.each([
    ['t', /^CREATE TEMP FUNCTION f.*;\nEXPORT DATA .* AS\n SELECT f\(a\) FROM t$/],
    ['`d.t*`', /^CREATE TEMP FUNCTION f.*;\nCREATE TEMP TABLE graphjob_result AS\n SELECT f/],
  ])('temporary functions come before the export of %s', async (from, statement) => {
    const query = `CREATE TEMP FUNCTION f(x STRING) AS (x || ';'); SELECT f(a) FROM ${from};`;
    expect((await stageInBucket({ query })).sql).toMatch(statement);
  });

  test.each([
    'DELETE FROM t WHERE true; SELECT 1',
    'CREATE TEMP FUNCTION f() AS (1); DELETE FROM t WHERE true',
    'CREATE TEMP FUNCTION f() AS (1); DROP TABLE t; SELECT 1',
    'CREATE FUNCTION d.f() AS (1); SELECT 1',
  ])('the script %s is never run', async (query) => {
    service.dryRun.statementType = 'SCRIPT';
    await expectInputError(stage({ query }), /must be one SELECT/);
    expect(jobIds()).toEqual([]);
  });

  test('a script runs once it uses WITH and parameters', async () => {
    service.dryRun.statementType = 'SCRIPT';
    const script = 'DECLARE d DEFAULT 1; CREATE TEMP TABLE t AS SELECT d AS n; SELECT n FROM t';
    await expectInputError(stage({ query: script }), /Use WITH and parameters/);
    service.dryRun.statementType = 'SELECT';
    await stage({ query: 'WITH t AS (SELECT @d AS n) SELECT n FROM t', parameters: { d: 1 } });
    const [{ configuration }] = service.jobs.values();
    expect(configuration.query.queryParameters).toMatchObject([{ name: 'd' }]);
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

  test.each([
    ['bigquery.jobs.create', 'roles/bigquery.jobUser on the project p'],
    ['bigquery.tables.create', 'roles/bigquery.dataEditor on the dataset p.d'],
    ['bigquery.tables.updateData', 'roles/bigquery.dataEditor on the dataset p.d'],
  ])('a lack of %s is found at the start, and the role mends it', async (permission, role) => {
    service.tables.add('degree');
    service.lacks.add(permission);
    const check = () => checkDataset(to({ overwrite: true, tables: ['pagerank', 'degree'] }));
    await expectInputError(check(), RegExp(`${permission}.*${role}`));
    service.lacks.clear();
    await check();
    expect(jobIds()).toEqual([]);
  });

  test.each([
    ['Revenue (USD)', 'Revenue_USD'],
    ['a.b/c', 'a_b_c'],
    ['_table_name', 'table_name'],
    ['($)', 'dollars', 'Rename it in the input'],
  ])('the column %s is refused at the start, and %s is not', async (...row) => {
    const [name, advised, words = `Write it as "${advised}"`] = row;
    const check = (column) => checkDataset(to({ tables: [], carried: ['größe in %', column] }));
    await expectInputError(check(name), `named "${name}". ${words}`);
    await check(advised);
  });

  test('from a bucket in another location is uploaded, once', async () => {
    const message = 'Cannot read and write in different locations: source: asia, destination: EU';
    const inAsia = { reason: 'invalid', message };
    machine.storage = { open: async () => ({ read: async () => Buffer.from('PAR1') }) };
    const warnings = [];
    const load = () => loadTables(to({ tables: [tables[0]], warn: (one) => warnings.push(one) }));
    service.failures.push(inAsia, undefined, inAsia);
    expect([await load(), await load()]).toEqual([['p.d.pagerank'], ['p.d.pagerank']]);
    expect(service.requests.filter(({ url }) => url.startsWith('/upload'))).toHaveLength(1);
    expect(warnings[0]).toContain(message);
  });

  test('is made again for a table that has been dropped since', async () => {
    await loadTables(to({ tables }));
    service.tables.delete('pagerank');
    await loadTables(to({ tables }));
    expect([...service.tables]).toEqual(['degree', 'pagerank']);
    expect(jobIds()).toHaveLength(3);
  });

  test('one table in the way stops all of them', async () => {
    service.tables.add('degree');
    await expectInputError(loadTables(to({ tables })), /p\.d\.degree already exists.*overwrite/);
    expect(jobIds()).toEqual([]);
    expect(await loadTables(to({ tables, overwrite: true }))).toHaveLength(2);
  });

  test.each(['d', 'p.d.t', 'p.d`; DROP', 'p/../q.d'])(
    'the dataset %s is refused',
    async (dataset) => {
      await expectInputError(checkDataset(to({ dataset, tables: [] })), /Give project\.dataset/);
      expect(service.requests).toEqual([]);
    },
  );
});
