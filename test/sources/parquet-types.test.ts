import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { readEdges, visible } from './read.ts';

const fixture = (name) =>
  fileURLToPath(new URL(`../fixtures/parquet-types/${name}.parquet`, import.meta.url));

test.each([
  ['decimal38', '12345678901234567890', '12345678901234567891'],
  ['nanos', '1970-01-01 00:00:00.000000001', '1970-01-01 00:00:00.000000002'],
  ['time_nanos', '00:00:00.000000001', '00:00:00.000000002'],
])('ids in the column %s keep their last digit', async (target, ...ids) => {
  const { items } = await readEdges(fixture('wide'), { source: 'key', target });
  expect(items.map((edge) => edge[1])).toEqual(ids);
});

test.each([
  ['wide', 'decimal76', 'decimals of over 38 digits'],
  ['wide', 'nanos_utc', 'times in nanoseconds'],
  ['int96', 'nanos', 'times in nanoseconds'],
])('ids that would be rounded are refused: %s, %s', async (file, target, holds) => {
  const { refusal } = await visible(readEdges(fixture(file), { source: 'key', target }));
  expect(refusal).toMatch(RegExp(`edges.target: the column "${target}" of .* holds ${holds}`));
});

test('a wide decimal can still be a weight', async () => {
  const columns = { source: 'key', target: 'decimal38', weight: 'decimal76' };
  const { items } = await readEdges(fixture('wide'), columns);
  expect(items[0][2] / 1.2345678901234567e19).toBeCloseTo(1, 12);
});
