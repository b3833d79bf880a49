import { setImmediate } from 'node:timers/promises';
import { expect, jest, test } from '@jest/globals';
import { concat } from '../../executor/columns/frame.ts';
import { shifted, startsOf, sum } from '../../executor/columns/rows.ts';
import { textColumn } from '../../executor/columns/text-column.ts';
import { heldIds } from '../../executor/compute/id-pages.ts';
import { Exchange } from '../../executor/exchange/exchange.ts';
import { Mailbox } from '../../executor/exchange/mailbox.ts';
import { nameNodes } from '../../executor/publish/naming.ts';
import { allSlices } from '../../executor/publish/table-part.ts';
import { PART_ROWS } from '../../api/result-names.ts';
import { TableWriter } from '../../executor/publish/table-writer.ts';
import { MemoryStorage } from './support/memory-storage.ts';

const room = (given) => ({ spareBytes: 0, longestCell: 0, beforeParts() {}, ...given });

async function exchangeOn(store, partition, partitions) {
  const { signal } = new AbortController();
  const mailbox = await Mailbox.open({ store, partition, signal, auditMs: 60_000 });
  return new Exchange({
    mailbox,
    partition,
    partitions,
    timed: (wait) => wait,
    yield: async () => {},
  });
}

/** Writes a table of row numbers, and returns each part with the partition that wrote it. */
async function writeParts(sizes) {
  const store = await new MemoryStorage().storage().open('gs://scratch/run');
  const starts = startsOf(sizes);
  const parts = [];
  const writeFrom = async (_size, partition) => {
    const exchange = await exchangeOn(store, partition, sizes.length);
    const sink = async (_, index, slices) => {
      const values = (await allSlices(slices)).map(({ columns }) => columns[0].values);
      parts.push({ index, partition, values: concat(values) });
      return { escapedFormulas: 0, bytes: 1, stored: Promise.resolve() };
    };
    await new TableWriter(sink, partition, room()).write(
      exchange,
      'table',
      starts,
      async (rows) => [{ name: 'row', type: 'integer', values: shifted(rows, starts[partition]) }],
    );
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

test.each([0, 5000])(
  'long texts after %d short ones are never held whole beside their encoding',
  async (short) => {
    const [width, held] = [2000, []];
    const sink = async (_table, _index, slices) => {
      for await (const { columns } of slices) held.push(columns[0].values.bytes.length);
      return { escapedFormulas: 0, bytes: 1, stored: Promise.resolve() };
    };
    const store = await new MemoryStorage().storage().open('gs://scratch/run');
    const writer = new TableWriter(sink, 0, room({ longestCell: width }));
    await writer.write(await exchangeOn(store, 0, 1), 'table', [0, 20_000], async (rows) => {
      const offsets = Uint32Array.from(startsOf([...rows].map((row) => (row < short ? 1 : width))));
      const values = { offsets, bytes: new Uint8Array(offsets[rows.length]) };
      return [{ name: 'id', type: 'text', values }];
    });
    expect(sum(held)).toBe(short + (20_000 - short) * width);
    expect(Math.max(...held)).toBeLessThan(10e6);
  },
);

test('a window of names is cut for the longest ids, wherever they are', async () => {
  const asked = async (idWidth) => {
    const store = await new MemoryStorage().storage().open('gs://scratch/run');
    const exchange = await exchangeOn(store, 0, 1);
    const swap = jest.spyOn(exchange, 'swap');
    const nodes = { names: { id: heldIds(textColumn(['abcd'])) }, starts: [0, 1], idWidth };
    await nameNodes(exchange, { nodes, spareBytes: 8 * 20_000 }, [new Uint32Array(1000)]);
    return swap.mock.calls[0][1].note;
  };
  expect([await asked(4), await asked(184)]).toEqual([1, 10]);
});

async function writeTwelveParts(spareBytes, storePart) {
  const sink = async () => ({ escapedFormulas: 0, bytes: 1, stored: storePart() });
  const store = await new MemoryStorage().storage().open('gs://scratch/run');
  const writer = new TableWriter(sink, 0, room({ spareBytes }));
  const columns = async (values) => [{ name: 'row', type: 'integer', values }];
  await writer.write(await exchangeOn(store, 0, 1), 'table', [0, 12 * PART_ROWS], columns);
  await writer.flush();
}

test.each([
  [0, 2],
  [4 * 8, 5],
  [Infinity, 9],
])(
  'with %d bytes to spare, a slow store has at most %d parts on their way',
  async (spare, most) => {
    let onTheirWay = 0;
    const counts = [];
    await writeTwelveParts(spare, async () => {
      counts.push(++onTheirWay);
      await setImmediate();
      onTheirWay--;
    });
    expect([counts.length, Math.max(...counts)]).toEqual([12, most]);
  },
);

test('a refused part stops the writing at the next one', async () => {
  let sent = 0;
  const writing = writeTwelveParts(Infinity, async () => {
    if (sent++ === 0) throw new Error('the disk is full');
  });
  await expect(writing).rejects.toThrow('the disk is full');
  expect(sent).toBe(2);
});
