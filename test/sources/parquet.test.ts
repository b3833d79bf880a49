import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, expect, test } from '@jest/globals';
import { createStorage } from '../../storage/storage.ts';
import { tempFolder } from '../support/temp-folder.ts';
import {
  edgeList,
  listInto,
  readEdges,
  readNodes,
  save,
  saveFolder,
  testMachine,
  visible,
} from './read.ts';

const database = await DuckDBInstance.create(':memory:', { threads: '1' });
const connection = await database.connect();

afterAll(() => {
  connection.closeSync();
  database.closeSync();
});

async function parquet(query) {
  const file = join(tempFolder(), 'made.parquet');
  await connection.run(`COPY (${query}) TO '${file}' (ROW_GROUP_SIZE 10240)`);
  return readFileSync(file);
}

/** A disk that is read as a bucket is, with no path for DuckDB to open. */
function bucketMachine() {
  const disk = createStorage();
  const open = async (uri) => ({ ...(await disk.open(uri)), local: false });
  return testMachine({ open, usage: disk.usage });
}

test.each([
  ['large integers', '9007199254740993, -5::TINYINT', '9007199254740993>-5'],
  ['unsigned integers', '18446744073709551615::UBIGINT, 1', '18446744073709551615>1'],
  ['text', `'007', 'é' || repeat('x', 20)`, `007>é${'x'.repeat(20)}`],
  ['text with a mark', `chr(65279) || 'a', 'b'`, '\ufeffa>b'],
  ['floats', '7::DOUBLE, 1.5::FLOAT', '7>1.5'],
  ['decimals and bytes', `70::DECIMAL(38, 9), encode('é')`, '70>é'],
])('ids come back exactly from %s', async (_name, row, edges) => {
  const file = save(await parquet(`FROM (SELECT ${row}) t("it's", "a ""b""")`), "a=b/[x]'s.bin");
  expect((await readEdges(file)).items).toEqual(edgeList(edges));
});

test.each([
  ['integers', 'i', String],
  ['texts', `repeat('x', i % 20) || i`, (row) => `${'x'.repeat(row % 20)}${row}`],
])('row groups of %s are shared out in order', async (_name, id, idOf) => {
  const rows = 90_000;
  const file = save(
    await parquet(
      `SELECT i / 2 AS weight, ${id} AS dst, hash(i) % 1 AS "x", i AS src FROM range(${rows}) t(i)`,
    ),
  );
  const expected = Array.from(
    { length: rows },
    (_, row) => `${row},${idOf(row)},${row / 2}`,
  ).join();
  for (const machine of [testMachine(), bucketMachine()]) {
    const result = await readEdges(
      file,
      { weight: 'Weight' },
      { count: 3, machine, sinkInto: listInto },
    );
    expect(result.items.join() === expected).toBe(true);
    expect(result.outcomes.map((outcome) => outcome.rows > 20_000)).toEqual([true, true, true]);
    expect([result.rows, result.estimatedRows]).toEqual([rows, rows]);
    expect(readdirSync(machine.tempDir)).toEqual([]);
  }
});

test.each(['BIGINT', 'VARCHAR'])('a bad row among %s ids is named, or counted', async (type) => {
  const file = save(
    await parquet(`SELECT nullif(i, 25000)::${type} AS a, i AS b,
      CASE i WHEN 25001 THEN -1 WHEN 25002 THEN NULL ELSE 1 END AS w FROM range(30000) t(i)`),
  );
  const { refusal } = await visible(readEdges(file, { weight: 3 }, { count: 2 }));
  expect(refusal).toContain(`${file}, row 25001: the source is missing: ,25000,1\n`);
  const { rows, items, badRows } = await readEdges(
    file,
    { weight: 3, onBadRow: 'skip' },
    { count: 2 },
  );
  expect([rows, items.length, items[25_000]]).toEqual([29_997, 29_997, ['25003', '25003', 1]]);
  expect(badRows.map(({ reason }) => reason)).toEqual([
    'the source is missing',
    'the weight is negative',
    'the weight is not a finite number',
  ]);
});

test('a column may be named like the row numbers that shares are cut by', async () => {
  const file = save(await parquet('SELECT i AS a, 5 AS file_row_number FROM range(30000) t(i)'));
  const { items } = await readEdges(file, {}, { count: 2 });
  expect([items.length, items.at(-1)]).toEqual([30_000, ['29999', '5']]);
});

test('a folder may have empty parts, and columns in any order', async () => {
  const folder = saveFolder({
    _SUCCESS: '',
    0: await parquet('SELECT 1 AS a, 2 AS b WHERE false'),
    1: await parquet('SELECT 1 AS a, 2 AS b'),
    2: '',
    3: await parquet(`SELECT 'x' AS b, 2 AS a`),
  });
  expect((await readEdges(folder, {}, { count: 2 })).items).toEqual(edgeList('1>2 2>x'));
});

test('nodes come with their labels and numbers', async () => {
  const file = save(
    await parquet(
      `FROM (VALUES ('a', 1, 0.1::DOUBLE, [1]), (NULL, 2, NULL, NULL)) t(name, id, score, tags)`,
    ),
  );
  const { items } = await readNodes(
    file,
    { label: 'name', columns: ['tags'] },
    { numericColumns: ['score'] },
  );
  expect(items).toEqual([
    { id: '1', label: 'a', texts: ['[1]'], numbers: [0.1] },
    { id: '2', label: '', texts: [''], numbers: [NaN] },
  ]);
});

test('what cannot be read is refused by name', async () => {
  const good = await parquet('SELECT i AS a, i * 7 AS b FROM range(200000) t(i)');
  const refusal = async (uri) =>
    (await visible(readEdges(uri, { onBadRow: 'skip' }, { sinkInto: listInto }))).refusal;
  const late = Math.floor(good.length * 0.8);
  expect(await refusal(save(good.subarray(0, -9)))).toMatch(/cut short or damaged/);
  expect(await refusal(save(Buffer.from(good).fill(0xff, late, late + 100_000)))).toMatch(
    /cut short or damaged/,
  );
  expect(await refusal(save(await parquet('SELECT 1 AS a, [2] AS b')))).toMatch(
    /"b" .* holds lists/,
  );
  expect(await refusal(save(await parquet('SELECT 1 AS a, 2 AS b WHERE false')))).toMatch(
    /has no edges/,
  );
  const small = await parquet('SELECT 1 AS a, 2 AS b');
  expect(await refusal(saveFolder({ a: small, b: '1,2\n' }))).toMatch(/b is not Parquet/);
  expect(await refusal(saveFolder({ a: '1,2\n', b: small }))).toMatch(/b is Parquet/);
});

test('a large file in a bucket is never on the local disk whole', async () => {
  const [file, rows] = [join(tempFolder(), 'wide.parquet'), 30_720];
  await connection.run(
    `COPY (SELECT i AS src, i + 1 AS dst, repeat('x', 4000) || i AS padding FROM range(${rows}) t(i))
     TO '${file}' (ROW_GROUP_SIZE 2048, COMPRESSION uncompressed)`,
  );
  const machine = bucketMachine();
  const used = [];
  const sinkInto = (edges) => ({
    ...listInto(edges),
    async drain() {
      const copies = readdirSync(machine.tempDir, { recursive: true });
      used.push(...copies.map((copy) => statSync(join(machine.tempDir, copy)).blocks * 512));
    },
  });
  const { items } = await readEdges(file, {}, { machine, sinkInto });
  expect(items.join()).toBe(Array.from({ length: rows }, (_, row) => [row, row + 1]).join());
  expect(statSync(file).size).toBeGreaterThan(120e6);
  expect(Math.max(...used) / 2 ** 20).toBeCloseTo(60, -1);
});

test('bytes that are not UTF-8 are spelt out, and text with a backslash stays as it is', async () => {
  const rows = String.raw`VALUES ('\xFF'::BLOB, encode('a\b')), (encode('\x41'), encode('é\xFF'))`;
  const { items } = await readEdges(save(await parquet(rows)));
  expect(items).toEqual(edgeList(String.raw`\xFF>a\b \x41>é\xFF`));
});

test('text that spells other bytes is refused as an id, however late, but not as a label', async () => {
  const id = String.raw`CASE i WHEN 0 THEN '\xFF'::BLOB WHEN 99999 THEN encode('\xFF') ELSE encode(i::VARCHAR) END`;
  const file = save(await parquet(`SELECT i, ${id} AS b, hex(b) AS text FROM range(100000) t(i)`));
  const words = /the column "b" holds bytes.*Write the ids as text/;
  for (const options of [{}, { count: 3, machine: bucketMachine() }]) {
    const fields = { source: 'i', target: 'b', where: 'i >= 0' };
    await expect(readEdges(file, fields, options)).rejects.toThrow(words);
  }
  await expect(readNodes(file, { id: 'b' })).rejects.toThrow(words);
  expect((await readNodes(file, { id: 'i', label: 'b' })).rows).toBe(100_000);
  const { items } = await readEdges(file, { source: 'i', target: 'text' });
  expect([items[0][1], items.at(-1)[1]]).toEqual(['FF', '5C784646']);
});
