import { expect, test } from '@jest/globals';
import { shuffleEdges } from '../../executor/compute/shuffle/shuffle.ts';
import { Exchange } from '../../executor/exchange/exchange.ts';
import { Mailbox, Restart } from '../../executor/exchange/mailbox.ts';
import { MemoryStorage } from './support/memory-storage.ts';

async function shuffle(store, edgeBytes) {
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
    yield { pairs: Uint32Array.of(0, 1, 1, 2) };
  }
  return shuffleEdges(exchange.within('view'), {
    starts: [0, 3],
    shape: { bothWays: false, weights: 'none', merge: 'sum' },
    spareBytes: 2 ** 20,
    edgeBytes,
    edges: 2,
    batches: [{ chunks: chunks() }],
  });
}

test('a partition starts again if a twin with more room kept its own edges out of the store', async () => {
  const store = await new MemoryStorage().storage().open('gs://scratch/run');
  expect((await shuffle(store, Infinity)).arcs).toBe(2);
  await expect(shuffle(store, 0)).rejects.toThrow(Restart);
});
