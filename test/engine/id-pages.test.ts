import { lengthOf } from '../../executor/columns/frame.ts';
import { textAt, textColumn } from '../../executor/columns/text-column.ts';
import { allIds, findIds, IdPagesBuilder, idReader } from '../../executor/compute/id-pages.ts';
import { Exchange } from '../../executor/exchange/exchange.ts';
import { Mailbox } from '../../executor/exchange/mailbox.ts';
import { MemoryStorage } from './support/memory-storage.ts';

const texts = (column) => Array.from({ length: lengthOf(column) }, (_, row) => textAt(column, row));

/** Every third is there twice, as in a graph of two kinds. */
const IDS = Array.from({ length: 90 }, (_, i) => `${100 + i}${'é'.repeat(i % 13)}`).flatMap(
  (id, i) => (i % 3 === 0 ? [id, id] : [id]),
);

async function build(sizes) {
  const store = await new MemoryStorage().storage().open('gs://scratch/run');
  const { signal } = new AbortController();
  const mailbox = await Mailbox.open({ store, partition: 0, signal, auditMs: 1000 });
  const options = { mailbox, partition: 0, partitions: 1, timed: (wait) => wait, async yield() {} };
  const exchange = new Exchange(options).within('load');
  const builder = new IdPagesBuilder(exchange, sizes);
  for (const [from, to] of [[0, 1], [1, 1], [1, 3], [3, 100], [100]]) {
    await builder.add(textColumn(IDS.slice(from, to)));
  }
  return { exchange, ids: await builder.finish() };
}

test.each([
  ['one page', { heldBytes: 2 ** 20, spareBytes: 2 ** 20 }, 'object'],
  ['pages in memory', { heldBytes: 2 ** 20, spareBytes: 800 }, 'object'],
  ['pages that outgrow their room', { heldBytes: 500, spareBytes: 800 }, 'string'],
  ['pages smaller than an id', { heldBytes: 0, spareBytes: 0 }, 'string'],
])('ids are read and found in %s', async (_, sizes, type) => {
  const { exchange, ids } = await build(sizes);
  expect(new Set(ids.pages.map((page) => typeof page))).toEqual(new Set([type]));
  expect(ids.bytes).toBe(Buffer.byteLength(IDS.join('')));
  expect(texts(await allIds(exchange, ids))).toEqual(IDS);

  const read = idReader(exchange, ids);
  for (const rows of [[], [119, 0, 64, 64, 3], [5, 5, 7], [40, 41, 42]]) {
    expect(texts((await read(Uint32Array.from(rows))).id)).toEqual(rows.map((row) => IDS[row]));
  }

  const wanted = ['0', '150x', 'z', ...IDS.toReversed()];
  const { first, count } = await findIds(exchange, ids, textColumn(wanted), false);
  expect([...count]).toEqual(wanted.map((id) => IDS.filter((other) => other === id).length));
  expect([...first.subarray(3)]).toEqual(wanted.slice(3).map((id) => IDS.indexOf(id)));
});
