import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from '@jest/globals';
import { edgesSchema } from '../../api/sources.ts';
import { parseCondition } from '../../executor/sources/where/condition.ts';
import { openSandbox } from '../../executor/sources/where/sandbox.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { edgeList, readEdges, readNodes, save, saveFolder, visible } from './read.ts';

test('nested JSON and Parquet give the rows that DuckDB alone selects', async () => {
  const folder = join(tempFolder(), 'day=2026-01-02');
  mkdirSync(folder);
  const database = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await database.connect();
  const where =
    "type.lower() <> 'push' AND (actor.id % 7 > 2 OR list_contains(tags, 't1')) AND day > '2026-01-01'";
  await connection.run(`
    CREATE TABLE events AS SELECT ['Push', 'Watch', NULL][i % 3 + 1] AS type, ['t' || i % 5] AS tags,
      { id: i, login: 'u' || i % 50 } AS actor, { name: 'r' || i % 31 } AS repo FROM range(3000) t(i);
    COPY events TO '${folder}/e.json'; COPY events TO '${folder}/e.parquet'`);
  const result = await connection.runAndReadAll(
    `SELECT actor.login, repo.name FROM '${folder}/e.parquet' WHERE ${where}`,
  );
  const items = result.getRows();
  connection.closeSync();
  database.closeSync();
  const fields = { source: 'actor.login', target: 'repo.name', where };
  for (const name of ['e.json', 'e.parquet']) {
    const read = await readEdges(join(folder, name), fields, { count: 2 });
    expect([read.items, read.rows, read.filtered]).toEqual([
      items,
      items.length,
      3000 - items.length,
    ]);
  }
});

test('a row that fails is never bad, and a bad row keeps its line', async () => {
  const rows = `from,to,kind\n${'1,,x\n"a\nb",2,y\n'.repeat(40)}3,,y\n4,5,y\n`;
  const { refusal } = await visible(readEdges(save(rows), { where: "kind = 'y'" }, { count: 2 }));
  expect(refusal).toContain('line 122: the target is missing: 3,,y');
});

test('a line of JSON that is cut short is bad, whatever its start says', async () => {
  const row = '{"kind":"x","from":1,"to":2}\n';
  const file = save(`${row.replace('x', 'y')}${row}${row.slice(0, 20)}`);
  expect((await visible(readEdges(file, { where: "kind = 'y'" }))).refusal).toMatch(
    /line 3: .* not one whole/,
  );
});

test('a late cell of another type is not rounded, and one of no use is a bad row', async () => {
  const file = save(`a,b,0\n`.repeat(100) + 'c,d,1.6\ne,f,2\ng,h,NA\ni,j,many\n');
  expect(await readEdges(file, { where: '#3 >= 2', onBadRow: 'skip' })).toMatchObject({
    items: edgeList('e>f'),
    filtered: 102,
    badRows: [{ line: 104, reason: expect.stringContaining('edges.where') }],
  });
});

test('nodes are filtered too, and digits may be used as text', async () => {
  const { items } = await readNodes(save('id,zip\na,90210\nb,10001\n'), { where: "zip LIKE '9%'" });
  expect(items.map(({ id }) => id)).toEqual(['a']);
});

test('a key with a dot comes before a path, and a folder can be an end', async () => {
  const row = '{"a.b":"own","a":{"b":"nested"}}\n';
  const folder = saveFolder({ 'to=x%2Fy/p.json': row, 'to=z/p.json': row });
  expect((await readEdges(folder, { source: 'a.b', target: 'to' })).items).toEqual(
    edgeList('own>x/y own>z'),
  );
});

describe('a condition', () => {
  test.each([
    ["EXISTS (FROM read_text('own.txt'))", /subquery/],
    ["getenv('HOME') = ''", /getenv\(\) is not allowed/],
    ["current_setting('home_directory') = ''", /not allowed/],
    ['random() < 0.5', /random\(\) is not allowed/],
    ['day > ago(INTERVAL 1 DAY)', /ago\(\) is not allowed/],
    ["(SELECT 'x') -> kind IS NULL", /subquery/],
    ['current_date -> kind IS NULL', /current_date is not allowed/],
    ['row_number() OVER () < 5', /window/],
    ['true; LOAD httpfs', /not one SQL condition/],
    ['true) OR (true', /not one SQL condition/],
  ])('%s is refused', async (text, message) => {
    await expect(parseCondition('edges', text)).rejects.toThrow(message);
  });

  test('runs where no file can be read', async () => {
    const file = save('mine');
    const sandbox = await openSandbox();
    await expect(sandbox.connection.run(`FROM read_text('${file}')`)).rejects.toThrow(/disabled/);
    await expect(sandbox.connection.run('SET enable_external_access = true')).rejects.toThrow();
    sandbox.close();
  });

  test('on a BigQuery source belongs in the query', () => {
    const { error } = edgesSchema.safeParse({ bigquery: { table: 'a.b.c' }, where: 'true' });
    expect(error.issues[0].message).toContain('bigquery.query');
  });
});

test('age() may not count from the day of the run', async () => {
  const uri = save('source,target,born\na,b,2020-01-01\nb,c,2025-06-01\n');
  const older = (times) => readEdges(uri, { where: `age(${times}) > INTERVAL 1 YEAR` });
  await expect(older('born')).rejects.toThrow(/depends on the day of the run/);
  expect((await older("DATE '2026-01-01', born")).items).toEqual([['a', 'b']]);
});
