import { expect, test } from '@jest/globals';
import { sequence, sum } from '../../executor/columns/rows.ts';
import { shuffleEdges } from '../../executor/compute/shuffle/shuffle.ts';
import { Exchange } from '../../executor/exchange/exchange.ts';
import { Mailbox, Restart } from '../../executor/exchange/mailbox.ts';
import { MemoryStorage } from './support/memory-storage.ts';

const scratch = () => new MemoryStorage().storage().open('gs://scratch/run');

async function shuffle(store, edgeBytes, { pairs = [Uint32Array.of(0, 1, 1, 2)], ...load } = {}) {
  const { signal } = new AbortController();
  const mailbox = await Mailbox.open({ store, partition: 0, signal, auditMs: 60_000 });
  const exchange = new Exchange({
    mailbox,
    partition: 0,
    partitions: 1,
    timed: (wait) => wait,
    yield: async () => {},
  });
  async function* chunks() {
    for (const some of pairs) yield { pairs: some };
  }
  return shuffleEdges(exchange.within('view'), {
    starts: [0, 3],
    shape: { bothWays: false, weights: 'none', merge: 'sum' },
    spareBytes: 2 ** 20,
    edgeBytes,
    edges: sum(pairs.map(({ length }) => length / 2)),
    batches: [{ chunks: chunks() }],
    ...load,
  });
}

test('a partition starts again if a twin with more room kept its own edges out of the store', async () => {
  const store = await scratch();
  expect((await shuffle(store, Infinity)).arcs).toBe(2);
  await expect(shuffle(store, 0)).rejects.toThrow(Restart);
});

const arcsTo = (count, targetOf) =>
  sequence(2 * count).map((end) => (end % 2 ? targetOf(end >> 1) : (end >> 1) % 1000));

test('edges sorted by target are held one lane at a time', async () => {
  const store = await scratch();
  const lent = new Map();
  const read = (key, options) => {
    if (options?.into) lent.set(key, options.into.length);
    return store.read(key, options);
  };
  const chunk = 2 ** 16;
  const pairs = Array.from({ length: 16 }, (_, at) => arcsTo(chunk, (i) => at * chunk + i));
  const load = { pairs, starts: [0, 16 * chunk], spareBytes: 6 * chunk };
  expect((await shuffle({ ...store, read }, 0, load)).arcs).toBe(16 * chunk);
  expect(lent.size).toBe(16);
  expect(sum([...lent.values()])).toBeLessThan(2 * load.spareBytes);
});

test('edges that fit stream all the same if they crowd into one node, whose sort needs the room', async () => {
  const count = 2 ** 21;
  const sort = async (targetOf) => {
    let bytes;
    const { held } = await shuffle(await scratch(), 14 * count, {
      pairs: [arcsTo(count, targetOf)],
      starts: [0, count],
      shape: { bothWays: false, weights: 'counted', merge: 'sum' },
      beforeSort: (needed) => (bytes = needed),
    });
    return { bytes, isHeld: held.length > 0 };
  };
  expect(await sort(() => 7)).toEqual({ bytes: 51 * count, isHeld: false });
  // A crowded block is sorted in pieces of 60 nodes.
  expect(await sort((i) => i % 256)).toEqual({ bytes: 51 * 60 * (count / 256), isHeld: true });
  const even = await sort((i) => i);
  expect(even.isHeld).toBe(true);
  // A lane of six blocks, and the sort of one.
  expect(even.bytes).toBe(2 ** 15 * (6 * 6 + 45));
});
