import { readFileSync } from 'node:fs';
import { gzipSync, zstdCompressSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { LIMITS } from '../../api/limits.ts';
import { listSource } from '../../executor/sources/source.ts';
import { readEdges, readEveryWay, save, visible } from './read.ts';

const refusalOf = async (content, count = 1) =>
  (await visible(readEdges(save(content), { onBadRow: 'skip' }, { count }))).refusal;
const rows = '1,2\n'.repeat(20);

test('the page on limits states each of them, as the code has it', () => {
  const page = readFileSync(new URL('../../docs/limits.md', import.meta.url), 'utf8');
  const units = { KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 };
  const stated = [...page.matchAll(/\| +([\d,]+) ?(\w+)? +\|.* `(\w+)` +\|$/gm)].map(
    ([, digits, unit, name]) => [name, Number(digits.replaceAll(',', '')) * (units[unit] ?? 1)],
  );
  expect(Object.fromEntries(stated)).toEqual(LIMITS);
});

test('an id may be as long as the limit and no longer', async () => {
  const read = (length) => readEveryWay(save(`${rows}1,${'x'.repeat(length)}\n`));
  expect((await read(LIMITS.idBytes)).items.at(-1)[1]).toHaveLength(LIMITS.idBytes);
  const { refusal } = await read(LIMITS.idBytes + 1);
  expect(refusal).toMatch(/line 21: the target is longer than the limit of 4,096 bytes/);
  expect(refusal.length).toBeLessThan(500);
});

test('a row may not have too many columns', async () => {
  const { refusal } = await readEveryWay(save(`${rows}1,2${','.repeat(LIMITS.columns)}\n`));
  expect(refusal).toMatch(/line 21: the row is past the limit of 16,384 columns/);
});

test('a row may not be too long, wherever it is and however it is split', async () => {
  const long = 'x'.repeat(LIMITS.lineBytes + 1);
  expect(await refusalOf(long + long)).toMatch(/line 1: .*limit of 16 MiB/);
  const file = save(`${rows}1,${long}\n${rows}`);
  const [one, three] = [
    await visible(readEdges(file)),
    await visible(readEdges(file, {}, { count: 3 })),
  ];
  expect(one.refusal).toMatch(/line 21: .*limit of 16 MiB/);
  expect(three).toEqual(one);
});

test.each([
  ['gzip', gzipSync],
  ['zstd', zstdCompressSync],
])('a %s bomb is refused', async (_name, pack) => {
  const member = pack(`1,2,${'x'.repeat(2 ** 16)}\n`.repeat(128));
  expect(await refusalOf(Buffer.concat(Array(1000).fill(member)))).toMatch(
    /more than 200 times its size/,
  );
});

test('skipping stray quotes may not take without end', async () => {
  expect(await refusalOf(rows + 'a","\n'.repeat(20_000))).toMatch(/too many quotes/);
});

test('a zstd frame may not ask for a huge window', async () => {
  expect(await refusalOf(Buffer.from('28b52ffd00a0010000', 'hex'))).toMatch(/without --long/);
});

test('Matrix Market may not declare nodes without end', async () => {
  const matrix = '%%MatrixMarket matrix coordinate pattern general\n9000000000 9000000000 1\n1 2\n';
  expect(await refusalOf(matrix)).toMatch(/limit of 10,000,000 nodes in no edge/);
});

test('a folder may not have too many files', async () => {
  const objects = Array.from({ length: LIMITS.filesPerSource + 1 }, (_, key) => ({
    key: `${key}`,
  }));
  const store = {
    uri: (key) => `gs://b/${key}`,
    stat: async () => undefined,
    list: async () => objects,
  };
  await expect(listSource('gs://b', { open: async () => store })).rejects.toThrow(
    /100,001 files, and the limit is 100,000/,
  );
});
