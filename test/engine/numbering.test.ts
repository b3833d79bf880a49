import { expect, test } from '@jest/globals';
import { textAt } from '../../executor/columns/text-column.ts';
import { allIds } from '../../executor/compute/id-pages.ts';
import { Exchange } from '../../executor/exchange/exchange.ts';
import { Mailbox } from '../../executor/exchange/mailbox.ts';
import { EdgeCollector } from '../../executor/load/edge-collector.ts';
import { numberNodes } from '../../executor/load/numbering.ts';
import { Stager } from '../../executor/load/stager.ts';
import { runJob } from './support/job.ts';
import { MemoryStorage } from './support/memory-storage.ts';
import { seeded } from './support/random.ts';

const ROOMY = { memoryBytes: 2 ** 30, spareBytes: 2 ** 26, spoolBytes: 2 ** 26 };
const TIGHT = { memoryBytes: 20_000, spareBytes: 1500, spoolBytes: 1000 };
const CRAMPED = { memoryBytes: 0, spareBytes: 300, spoolBytes: 0 };

const uuid = (n) => (Math.imul(n, 0x9e3779b1) >>> 0).toString(16).padStart(8, '0') + '-4abc-8def';

/** Each spells the number `n` in an edge that comes at the share `at` of the input. */
const SPELLINGS = {
  'short integers': (n) => `${n}`,
  'scattered integers': (n) => `${n * 1009}`,
  'long and negative integers': (n) => `${BigInt(n - 200) * 10n ** BigInt(n % 19)}`,
  'integers that grow long': (n, at) => `${at > 0.6 && n % 2 ? n + 1e8 : n}`,
  'integers until a late text': (n, at) => (at > 0.95 ? `${n}x` : `${n}`),
  UUIDs: uuid,
  'texts that begin alike': (n) => `https://example.org/${'é/'.repeat(n % 7)}${n.toString(2)}`,
  'one id': () => 'only',
};

function inIdOrder(edges, bipartite) {
  const ends = edges.flatMap((edge) => edge.map((id, end) => `${bipartite ? end : 0}${id}`));
  const numeric = edges.flat().every((id) => /^-?\d+$/.test(id));
  const compare = numeric
    ? (a, b) => Number(BigInt(a) - BigInt(b))
    : (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
  const nodes = [...new Set(ends)].sort((a, b) => compare(a.slice(1), b.slice(1)) || a[0] - b[0]);
  const numbers = new Map(nodes.map((node, number) => [node, number]));
  return { nodes, ends: ends.map((end) => numbers.get(end)) };
}

async function numberShare(exchange, edges, { bipartite, sizes, batchEdges }) {
  const spec = { analyses: {}, edges: { bipartite: bipartite ? {} : undefined } };
  const context = {
    spec,
    plan: { sizes, edges: { estimatedRows: edges.length * exchange.partitions } },
  };
  const stager = new Stager(exchange, context);
  const collector = new EdgeCollector({
    bipartite,
    chunkEdges: batchEdges,
    dictionaryBytes: 1,
    onKeyedEdges: (chunk) => stager.addKeyedEdges(chunk),
    onEdges: (chunk) => stager.addEdges(chunk),
    onIds: (batch) => stager.addIds(batch),
  });
  for (const [row, [source, target]] of edges.entries()) {
    const [bytes, middle] = [Buffer.from(source + target), Buffer.byteLength(source)];
    collector.add(bytes, 0, middle, middle, bytes.length, 1);
    if ((row + 1) % batchEdges === 0) await collector.drain();
  }
  await collector.finish();
  const { staged } = await stager.close(null);
  const { names, batches, idBytes } = await numberNodes(exchange, context, staged);
  const ends = [];
  for await (const { numbers, chunks } of batches) {
    for await (const { pairs } of chunks) ends.push(...pairs.map((end) => numbers?.[end] ?? end));
  }
  const ids = await allIds(exchange, names.id);
  const nodeAt = (_, row) => `${names.kind?.[row] ?? 0}${textAt(ids, row)}`;
  return { nodes: Array.from(ids.offsets.slice(1), nodeAt), ends, idBytes };
}

async function number(edges, partitions, settings) {
  const store = await new MemoryStorage().storage().open('gs://scratch/run');
  const { signal } = new AbortController();
  const cut = (partition) => Math.floor((edges.length * partition) / partitions);
  return Promise.all(
    Array.from({ length: partitions }, async (_, partition) => {
      const mailbox = await Mailbox.open({ store, partition, signal, auditMs: 1000 });
      const options = { mailbox, partition, partitions, timed: (wait) => wait, async yield() {} };
      const share = edges.slice(cut(partition), cut(partition + 1));
      return numberShare(new Exchange(options).within('load'), share, settings);
    }),
  );
}

test.each(Object.keys(SPELLINGS))('%s are numbered in id order in any memory', async (name) => {
  const { below, chance, pick } = seeded(1, name);
  for (const sizes of [ROOMY, TIGHT, CRAMPED]) {
    for (const partitions of [1, 2 + below(4)]) {
      const [length, ids] = [pick([3, 300, 500]), pick([40, 600])];
      const edges = Array.from({ length }, (_, row) =>
        [below(ids), below(ids)].map((n) => SPELLINGS[name](n, (row + 1) / length)),
      );
      const settings = { sizes, bipartite: chance(0.5), batchEdges: 25 + below(80) };
      const shares = await number(edges, partitions, settings);
      const expected = inIdOrder(edges, settings.bipartite);
      expect(shares.flatMap(({ nodes }) => nodes)).toEqual(expected.nodes);
      expect(shares.flatMap(({ ends }) => ends)).toEqual(expected.ends);
      expect(shares[0].idBytes).toBe(
        Buffer.byteLength(expected.nodes.join('')) - expected.nodes.length,
      );
    }
  }
});

test('ids that are merged from the scratch store give the same tables', async () => {
  const { below } = seeded(2);
  const rows = Array.from({ length: 1200 }, () => `${uuid(below(2000))},${uuid(below(2000))}\n`);
  const job = { edges: { text: rows.join('') }, analyses: { components: {}, degree: {} } };
  const held = await runJob(job, 1);
  const spilled = await runJob(job, 3, { ...CRAMPED, spareBytes: 4000 });
  const objectsOf = ({ store }) => [...store.created.keys()].join('\n');
  expect(objectsOf(held)).not.toMatch(/ids-\d|places-/);
  expect(objectsOf(spilled)).toMatch(/scan\.ids-0[^]*load\+ids-3[^]*places-1/);
  expect(spilled.files).toEqual(held.files);
});
