import { randomUUID } from 'node:crypto';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { InputError } from '../../api/errors.ts';
import { exportSource } from '../../executor/bigquery/export.ts';
import { checkDataset, loadTables } from '../../executor/bigquery/load.ts';
import { textColumn } from '../../executor/columns/text-column.ts';
import { encodeParquet } from '../../executor/publish/formats/parquet.ts';
import { DuckDBInstance } from '@duckdb/node-api';
import { inputOf, machineWith } from '../bigquery/machine.ts';
import { startBigQuery } from '../support/bigquery.ts';
import { graphjob } from '../support/cli.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { newPlace, useServers } from './use-servers.ts';

const servers = useServers(startBigQuery);
const project = 'test-project';
let machine, runId;

beforeAll(async () => {
  const { createDataset, sql } = servers.bigQuery;
  await createDataset(project, 'graph');
  for (const day of [1, 2]) {
    await sql(`CREATE TABLE graph.day_${day} (a INT64, b INT64)`);
    await sql(
      `INSERT INTO graph.day_${day} VALUES (${day}, 9007199254740993), (${day + 10}, NULL)`,
    );
  }
});

beforeEach(() => {
  machine = machineWith(servers.storage, servers.bigQuery);
  runId = randomUUID();
  servers.bigQuery.jobs.length = 0;
});

/** The exported rows as sorted text, read by DuckDB. */
async function rowsIn({ uri, format }) {
  const [from, folder] = [await machine.storage.open(uri), tempFolder()];
  const copy = await machine.storage.open(folder);
  for (const { key } of await from.list('')) await copy.create(key, [await from.read(key)]);
  const duckdb = await (await DuckDBInstance.create()).connect();
  const read = format === 'parquet' ? 'read_parquet' : 'read_json';
  const sql = `SELECT COLUMNS(*)::VARCHAR FROM ${read}('${folder}/*') ORDER BY ALL`;
  return (await duckdb.runAndReadAll(sql)).getRows();
}

describe.each([
  ['folder', 'jsonl'],
  ['gcs', 'parquet'],
  ['s3', 'jsonl'],
])('staging on %s', (place, format) => {
  const request = (source) => {
    const stagingUri = newPlace(place);
    return { input: inputOf({ project, ...source }), runId, stagingUri, machine };
  };

  test('three executors and a restart share one query, exact and with its nulls', async () => {
    const same = request({ table: `${project}.graph.day_1` });
    const results = await Promise.all([0, 1, 2].map(() => exportSource(same)));
    results.push(await exportSource(same));
    expect(results).toEqual(Array(4).fill({ ...results[0], format }));
    expect(servers.bigQuery.jobs.map((job) => job.jobReference.jobId)).toEqual([results[0].jobId]);
    expect(await rowsIn(results[0])).toEqual([
      ['1', '9007199254740993'],
      ['11', null],
    ]);
  });

  test('parameters stay values, and an unused one does no harm', async () => {
    const text = `'); DROP TABLE x; -- {{projectId}}`;
    const query = 'SELECT a, @text AS t FROM graph.day_2 WHERE a > @least AND @on; -- the end';
    const parameters = { text, least: 5, on: true, scheduled_time: '2026-01-01T00:00:00Z' };
    expect(await rowsIn(await exportSource(request({ query, parameters })))).toEqual([
      ['12', text],
    ]);
  });

  test('a query may define temporary functions', async () => {
    const query =
      'CREATE TEMP FUNCTION twice(x INT64) AS (2 * x); SELECT twice(a) AS a, 0 AS b FROM graph.day_1';
    expect(await rowsIn(await exportSource(request({ query })))).toEqual([
      ['2', '0'],
      ['22', '0'],
    ]);
  });

  test('wildcard tables are read', async () => {
    const query = `SELECT a, 0 AS b FROM \`${project}.graph.day_*\` WHERE _TABLE_SUFFIX >= '1' AND a < 10;`;
    expect(await rowsIn(await exportSource(request({ query })))).toEqual([
      ['1', '0'],
      ['2', '0'],
    ]);
  });

  test("bad SQL fails with BigQuery's message before any job", async () => {
    const failure = exportSource(request({ query: 'SELECT a FROM graph.absent' }));
    await expect(failure).rejects.toThrow(InputError);
    await expect(failure).rejects.toThrow(/^BigQuery: .*absent/);
    expect(servers.bigQuery.jobs).toEqual([]);
  });
});

describe.each(['folder', 'gcs', 's3'])('loading from %s', (place) => {
  const columns = [
    { name: 'rank', type: 'integer' },
    { name: 'id', type: 'text' },
    { name: 'score', type: 'float' },
  ];

  async function tableOf(...partIds) {
    const store = await machine.storage.open(newPlace(place));
    const parts = [];
    for (const [at, id] of partIds.entries()) {
      const values = [Float64Array.of(at + 1), textColumn([id]), Float64Array.of(0.1 / (at + 1))];
      const part = {
        rows: 1,
        columns: columns.map((column, n) => ({ ...column, values: values[n] })),
      };
      await store.create(`${at}.parquet`, [await encodeParquet([part], machine.tempDir)]);
      parts.push({ uri: store.uri(`${at}.parquet`) });
    }
    return { name: 'pagerank', columns, parts };
  }

  test('a table arrives exact in one job, and is replaced only with overwrite', async () => {
    const { createDataset, sql, call, jobs } = servers.bigQuery;
    await createDataset(project, place);
    const to = { dataset: `${project}.${place}`, overwrite: false, runId, machine };
    const rows = () => sql(`SELECT * FROM ${place}.pagerank ORDER BY 1`);

    const names = await loadTables({ ...to, tables: [await tableOf('007', '=1+1')] });
    expect(names).toEqual([`${project}.${place}.pagerank`]);
    expect(jobs).toHaveLength(1);
    expect(jobs[0].configuration.load.sourceUris !== undefined).toBe(place === 'gcs');
    expect(await rows()).toEqual([
      ['1', '007', '0.1'],
      ['2', '=1+1', '0.05'],
    ]);
    const { schema } = await call(`${project}/datasets/${place}/tables/pagerank`);
    expect(schema.fields.map(({ type }) => type).join()).toMatch(/^INT\w+,STRING,FLOAT(64)?$/);
    expect(readdirSync(machine.tempDir)).toEqual([]);

    const later = { ...to, runId: randomUUID(), tables: [await tableOf('new')] };
    await expect(checkDataset({ ...later, tables: ['pagerank'] })).rejects.toThrow(
      /already exists/,
    );
    await expect(loadTables(later)).rejects.toThrow(/pagerank already exists.*overwrite/);
    await loadTables({ ...later, overwrite: true });
    expect(await rows()).toEqual([['1', 'new', '0.1']]);
  });
});

test('a dataset that does not exist is refused', async () => {
  const request = { dataset: `${project}.absent`, tables: [], overwrite: true, runId, machine };
  await expect(checkDataset(request)).rejects.toThrow(/^BigQuery: Not found.*absent/i);
});

test.each(['folder', 'gcs'])(
  'with scratch on %s, advice on a column leads to exact ids',
  async (place) => {
    const { createDataset, sql, jobs } = servers.bigQuery;
    const dataset = `wide_${place}`;
    await createDataset(project, dataset);
    await sql(`CREATE TABLE ${dataset}.t (payload JSON, a INT64, gap INTERVAL, b FLOAT64)`);
    await sql(
      `INSERT INTO ${dataset}.t (a, b) VALUES (9007199254740992, 7), (9007199254740993, 1e10)`,
    );
    const nodes = join(tempFolder(), 'nodes.csv');
    writeFileSync(nodes, 'id,Revenue (USD)\n7,12\n');
    const run = (column) => {
      const spec = {
        edges: { bigquery: { project, table: `${project}.${dataset}.t` }, source: 2, target: 4 },
        nodes: { uri: nodes, columns: [column] },
        analyses: { pageRank: {} },
        scratch: { uri: newPlace(place) },
        output: {
          uri: tempFolder(),
          report: false,
          bigquery: { dataset: `${project}.${dataset}` },
        },
      };
      const job = {
        apiVersion: 'graphjob.io/v1alpha1',
        kind: 'GraphJob',
        metadata: { name: 'a' },
        spec,
      };
      return graphjob(['run', '-'], { input: JSON.stringify(job), env: servers.safe.env });
    };

    const refused = await run('Revenue (USD)');
    expect([refused.code, jobs]).toEqual([2, []]);
    expect(await run(/Write it as "(\w+)"/.exec(refused.stderr)[1])).toMatchObject({ code: 0 });
    expect(jobs[0].configuration.query.query).not.toMatch(/payload|gap|SELECT \*/);
    expect(await sql(`SELECT id, Revenue_USD FROM ${dataset}.pagerank ORDER BY id`)).toEqual([
      ['10000000000', ''],
      ['7', '12'],
      ['9007199254740992', ''],
      ['9007199254740993', ''],
    ]);
  },
);
