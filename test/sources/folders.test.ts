import { appendFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { edgesSchema } from '../../api/sources.ts';
import { listSource, planSource, reviewScan, scanEdges } from '../../executor/sources/source.ts';
import { createStorage } from '../../storage/storage.ts';
import {
  edgeList,
  hooks,
  listInto,
  readEdges,
  readEveryWay,
  save,
  saveFolder,
  testMachine,
} from './read.ts';

describe('listing', () => {
  const names = ['a.csv', 'b.csv', 'b.txt', 'c [1] (x).csv', 'day=1/d.csv', 'out/pagerank/e.csv'];
  const byProducts = ['_SUCCESS', '.a.csv.crc', '_temporary/0/f.csv', 'a.csv~', 'Thumbs.db'];
  const folder = saveFolder(
    Object.fromEntries([...names, ...byProducts].map((name) => [name, '1,2'])),
  );
  const list = async (pattern, exclude = [join(folder, 'out')]) =>
    (await listSource(join(folder, pattern), createStorage(), exclude)).map(({ uri }) =>
      relative(folder, uri),
    );

  test.each([
    ['', names.slice(0, 5)],
    ['*.csv', ['a.csv', 'b.csv', 'c [1] (x).csv']],
    ['**/[ad].csv', ['a.csv', 'day=1/d.csv']],
    ['b.{csv,txt}', ['b.csv', 'b.txt']],
    ['?.txt', ['b.txt']],
    ['*(x).csv', ['c [1] (x).csv']],
    ['day=*', ['day=1/d.csv']],
    ['c [1] (x).csv', ['c [1] (x).csv']],
    ['_SUCCESS', ['_SUCCESS']],
    ['_S*', ['_SUCCESS']],
  ])('%j', async (pattern, expected) => {
    expect(await list(pattern)).toEqual(expected);
  });

  test('a result written above the input does not hide it', async () => {
    expect(await list('day=1', [folder])).toEqual(['day=1/d.csv']);
  });

  test('a single file can be left out', async () => {
    expect(await list('b.*', [join(folder, 'b.txt')])).toEqual(['b.csv']);
  });

  test.each([
    ['*.tsv', /No file matches .*\*\.tsv/],
    ['none.csv', /none\.csv does not exist/],
  ])('%s is an error', async (pattern, message) => {
    await expect(list(pattern)).rejects.toThrow(message);
  });
});

describe('a folder of parts', () => {
  test.each([
    [
      'empty parts and a header in each',
      ['', 'from,to\n', 'from,to\na,b\n', gzipSync(''), gzipSync('from,to\nb,c\n')],
    ],
    ['a header in the first alone', ['from,to\na,b\n', 'b,c\n']],
    ['columns in another order', ['from,to\na,b\n', 'To,From\nc,b\n']],
    ['unusual names in each', ['fan,star\na,b\n', 'fan,star\nb,c\n']],
    ['no header', ['a,b\n', 'b,c\n']],
    ['two encodings', ['from,to\na,b\n', Buffer.from('\ufefffrom,to\r\nb,c\r\n', 'utf16le')]],
    ['JSON Lines', ['', '{"from":"a","to":"b"}\n', '{"to":"c","from":"b"}\n']],
  ])('with %s', async (_name, parts) => {
    const folder = saveFolder({ _SUCCESS: '', ...parts });
    expect((await readEveryWay(folder)).items).toEqual(edgeList('a>b b>c'));
  });

  test.each([
    ['a table of nodes', 'id,name\n1,a\n', /b has no column "from"/],
    ['another format', '{"from":1,"to":2}\n', /b is jsonl while the first file is csv/],
    ['a bad row', 'from,to\n1,2\n3\n', /b, line 3: the target is missing/],
  ])('with %s is refused', async (_name, b, message) => {
    const folder = saveFolder({ a: 'from,to\n1,2\n2,3\n', b, c: '4\n' });
    expect((await readEveryWay(folder)).refusal).toMatch(message);
  });

  test('exported from a query is called by its origin', async () => {
    const options = { origin: 'the query' };
    const file = save('{"a":1,"b":2}\n{"a":1}\n');
    await expect(readEdges(file, {}, options)).rejects.toThrow(/^the query, line 2/);
    await expect(readEdges(file, { source: 'c' }, options)).rejects.toThrow(
      /the query has no column/,
    );
  });
});

describe('shares', () => {
  const text = Array.from({ length: 400_000 }, (_, row) => `${row},${row % 1000}\n`).join('');
  const plan = (uri, machine) =>
    planSource({ role: 'edges', spec: edgesSchema.parse({ uri }) }, machine);
  const counter = (calls = []) => ({
    add: (_bytes, start, end) => calls.push(end - start),
    addPlainLines(bytes, start, end) {
      calls.push([start, end]);
      return { stoppedAt: end, lines: bytes.toString('latin1', start, end).split('\n').length - 1 };
    },
    drain: async () => void calls.push('drain'),
  });

  test('of one file are balanced, and read little beyond their part', async () => {
    const machine = testMachine();
    const planned = await plan(save(text), machine);
    for (const index of [0, 1, 2]) {
      const before = machine.storage.usage().bytesRead;
      const { rows } = await scanEdges(
        planned,
        { index, count: 3, wholeFiles: false },
        counter(),
        machine,
        hooks,
      );
      expect(Math.abs(rows / 400_000 - 1 / 3)).toBeLessThan(0.03);
      expect(machine.storage.usage().bytesRead - before).toBeLessThan(text.length / 3 + 400_000);
    }
  });

  test.each([
    ['plain', text],
    ['gzipped', gzipSync(text, { level: 1 })],
  ])(
    'of a %s file give the same calls from a slow bucket as from a disk',
    async (_name, content) => {
      const disk = createStorage();
      let reads = 0;
      const slow = (store) => ({
        local: false,
        async read(...request) {
          await new Promise((resolve) => setTimeout(resolve, (reads++ * 7) % 10));
          return store.read(...request);
        },
      });
      const bucket = { open: async (uri) => slow(await disk.open(uri)) };
      const planned = await plan(save(content), testMachine());
      const [first, second] = [[], []];
      const share = { index: 0, count: 1, wholeFiles: false };
      await scanEdges(planned, share, counter(first), testMachine(disk), hooks);
      const { rows } = await scanEdges(planned, share, counter(second), testMachine(bucket), hooks);
      expect([rows, second]).toEqual([400_000, first]);
    },
  );

  test.each([
    ['grows', (file) => appendFileSync(file, '3,4\n')],
    ['is removed', (file) => rmSync(file)],
  ])('fail by name if the input %s', async (_name, change) => {
    const [file, machine] = [save('1,2\n'), testMachine()];
    const planned = await plan(file, machine);
    change(file);
    const outcome = await scanEdges(
      planned,
      { index: 0, count: 1, wholeFiles: false },
      listInto([]),
      machine,
      hooks,
    );
    expect(() => reviewScan(planned, [outcome])).toThrow(`${file} changed or was removed`);
  });

  test('report progress, and stop when told to', async () => {
    const [machine, controller, progress] = [testMachine(), new AbortController(), []];
    const onProgress = (fraction) =>
      progress.push(fraction) === 2 && controller.abort(new Error('Stop.'));
    const share = { index: 0, count: 1, wholeFiles: false };
    const scan = scanEdges(await plan(save(text), machine), share, counter(), machine, {
      signal: controller.signal,
      onProgress,
    });
    await expect(scan).rejects.toThrow('Stop.');
    expect(progress).toEqual([expect.closeTo(0, 1), expect.closeTo(0.5, 1)]);
  });
});
