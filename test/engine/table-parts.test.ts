import { expect, test } from '@jest/globals';
import { sequence, startsOf } from '../../executor/columns/rows.ts';
import { Exchange } from '../../executor/exchange/exchange.ts';
import { Mailbox } from '../../executor/exchange/mailbox.ts';
import { PART_ROWS, TableWriter } from '../../executor/publish/table-writer.ts';
import { MemoryStorage } from './support/memory-storage.ts';

/** Writes a table of row numbers, and returns each part with the partition that wrote it. */
async function writeParts(sizes) {
  const store = await new MemoryStorage().storage().open('gs://scratch/run');
  const starts = startsOf(sizes);
  const parts = [];
  const writeFrom = async (size, partition) => {
    const { signal } = new AbortController();
    const exchange = new Exchange({
      mailbox: await Mailbox.open({ store, partition, signal, auditMs: 60_000 }),
      partition,
      partitions: sizes.length,
      timed: (wait) => wait,
      yield: async () => {},
    });
    const sink = async (_, index, { columns }) => {
      parts.push({ index, partition, values: columns[0].values });
      return 0;
    };
    const rows = { row: sequence(size, starts[partition]) };
    await new TableWriter(sink, partition).write(exchange, 'table', { rows, starts }, ({ row }) => [
      { name: 'row', type: 'integer', values: row },
    ]);
  };
  await Promise.all(sizes.map(writeFrom));
  return parts.sort((a, b) => a.index - b.index);
}

test.each([
  [
    [3.25, 3.25],
    [0, 0, 0, 1, 1, 1, 1],
  ],
  [
    [1.75, 1.25],
    [0, 0, 1],
  ],
  [
    [1, 1],
    [0, 1],
  ],
  [[0.125, 0.125, 0.5, 0.125, 0.125], [2]],
  [
    [0, 0.25, 0, 1.5, 0, 0.375, 0],
    [3, 3, 5],
  ],
  [
    [1.25, 0.0625],
    [0, 0],
  ],
])('partitions with %j parts of rows write whole parts, by %j', async (shares, writers) => {
  const sizes = shares.map((share) => share * PART_ROWS);
  const parts = await writeParts(sizes);
  expect(parts.map(({ index, partition }) => [index, partition])).toEqual([...writers.entries()]);
  const total = startsOf(sizes).at(-1);
  for (const { index, values } of parts) {
    const first = index * PART_ROWS;
    expect(values.length).toBe(Math.min(PART_ROWS, total - first));
    expect(values.findIndex((row, at) => row !== first + at)).toBe(-1);
  }
});
