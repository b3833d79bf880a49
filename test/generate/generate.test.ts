import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from '@jest/globals';
import { generateGraph } from '../../cli/generate/generate.ts';
import { tempFolder } from '../support/temp-folder.ts';

const small = { shape: 'rmat', nodes: 4000, edges: 20_000, seed: 1 };

async function generated(name, options) {
  const path = join(tempFolder(), name);
  await generateGraph(path, { ...small, ...options });
  return path;
}

async function rowsOf(options) {
  const lines = readFileSync(await generated('graph.csv', options), 'utf8').split('\n');
  return lines.slice(2, -1).map((line) => line.split(','));
}

test.each(['rmat', 'follows', 'commits'])('%s has distinct, skewed edges', async (shape) => {
  const rows = await rowsOf({ shape });
  expect(rows).toHaveLength(small.edges);
  expect(new Set(rows.map(([source, target]) => `${source} ${target}`)).size).toBe(small.edges);
  expect(new Set(rows.flatMap((row) => row.slice(0, 2))).size).toBeLessThanOrEqual(small.nodes);
  const degrees = new Map();
  for (const [, target] of rows) degrees.set(target, (degrees.get(target) ?? 0) + 1);
  expect(Math.max(...degrees.values())).toBeGreaterThan((20 * small.edges) / degrees.size);
});

test('commit links have text ids and whole weights', async () => {
  const line = /^user-\d+-\w+@example\.com,org-\d+\/repo-\d+-\w+,[1-9]\d*$/;
  expect((await rowsOf({ shape: 'commits' })).filter((row) => !line.test(`${row}`))).toEqual([]);
});

test('a uniform graph has no node of high degree', async () => {
  const degrees = Map.groupBy(await rowsOf({ shape: 'uniform' }), ([, target]) => target);
  expect(degrees.size).toBeGreaterThan(0.98 * small.nodes);
  expect(Math.max(...degrees.values().map((rows) => rows.length))).toBeLessThan(20);
});

test('every edge of a hub is another follower of one node', async () => {
  const rows = await rowsOf({ shape: 'hub', nodes: undefined, edges: 70_000 });
  expect(new Set(rows.map(([, followee]) => followee)).size).toBe(1);
  expect(new Set(rows.flat()).size).toBe(70_001);
});

test('duplicates are pairs of UUIDs in groups of up to four', async () => {
  const options = { shape: 'duplicates', edges: 4000 };
  const rows = await rowsOf(options);
  const uuid = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;
  expect(rows.flat().filter((id) => !uuid.test(id))).toEqual([]);
  const groups = new Map();
  for (const pair of rows) {
    const merged = new Set(pair.flatMap((id) => [...(groups.get(id) ?? [id])]));
    for (const id of merged) groups.set(id, merged);
  }
  expect(new Set(groups.values().map(({ size }) => size))).toEqual(new Set([2, 3, 4]));
  expect(groups.size).toBeGreaterThan(0.85 * rows.length);
});

test('the seed alone picks the graph, whatever the ids', async () => {
  const rows = await rowsOf({});
  expect(await rowsOf({ ids: 'text' })).toEqual(rows.map((row) => row.map((id) => `user-${id}`)));
  expect(await rowsOf({ seed: 2 })).not.toEqual(rows);
});

test('every format holds the same edges and says that it is generated', async () => {
  const notice =
    'Generated data: graphjob generate --shape rmat --nodes 4000 --edges 20000 --ids integer --seed 1';
  const rows = await rowsOf({});
  const body = rows.map((row) => `${row.join(' ')}\n`).join('');
  const zipped = readFileSync(await generated('graph.txt.gz'));
  expect(gunzipSync(zipped).toString()).toBe(`# ${notice}\n# source target\n${body}`);

  const path = (await generated("it's.parquet")).replaceAll("'", "''");
  const connection = await (await DuckDBInstance.create()).connect();
  const query = async (sql) => (await connection.runAndReadAll(sql)).getRowsJson();
  expect(await query(`SELECT source, target FROM '${path}'`)).toEqual(rows);
  expect(await query(`SELECT decode(value) FROM parquet_kv_metadata('${path}')`)).toEqual([
    [notice],
  ]);
  connection.closeSync();
});

test.each([{ edges: 1 }, { edges: 500 }, { nodes: 2 }, { nodes: 100 }])(
  'one size is enough: %j',
  async (size) => {
    for (const shape of ['rmat', 'follows', 'commits']) {
      const rows = await rowsOf({ shape, nodes: undefined, edges: undefined, ...size });
      expect(rows).toHaveLength(size.edges ?? Math.ceil(size.nodes ** 2 / 16));
    }
  },
);

test.each([
  ['an unknown ending', 'graph.xlsx', {}, /end the name in/],
  ['more edges than fit', 'graph.csv', { nodes: 3, edges: 10 }, /raise --nodes/],
  ['a hub with too few nodes', 'graph.csv', { shape: 'hub' }, /needs 20001 nodes; raise --nodes/],
  ['a file that exists', 'mine.csv', {}, /pass --overwrite/],
  ['a file as a folder', 'mine.csv/graph.csv', {}, /cannot write/],
])('refuses %s and leaves nothing behind', async (_, name, options, message) => {
  const folder = tempFolder();
  writeFileSync(join(folder, 'mine.csv'), 'mine');
  await expect(generateGraph(join(folder, name), { ...small, ...options })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
  expect(readdirSync(folder)).toEqual(['mine.csv']);
  expect(readFileSync(join(folder, 'mine.csv'), 'utf8')).toBe('mine');
});
