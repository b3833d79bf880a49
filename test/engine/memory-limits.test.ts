import { expect, test } from '@jest/globals';
import { textColumn } from '../../executor/columns/text-column.ts';
import { IdSampler } from '../../executor/load/id-ranges.ts';
import { capacityOf } from '../../executor/run/memory.ts';
import { hasBody } from '../../storage/has-body.ts';
import { execute, OUTPUT, prepare, runJob } from './support/job.ts';
import { MemoryStorage } from './support/memory-storage.ts';

const MIB = 2 ** 20;
const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
const long = (i) => `${'x'.repeat(4000)}${i}`;
const demand = (size) => ({
  spec: { analyses: { components: {} } },
  shape: { bothWays: false, weights: 'none' },
  size: { rows: 1e5, ...size },
});

test('a part of long ids must fit in one executor, however many there are', () => {
  const ids = (bytes) => demand({ nodes: 2e5, idBytes: 2e5 * bytes });
  expect(capacityOf(256 * MIB, ids(36), 8)).toBeGreaterThan(0);
  expect(() => capacityOf(256 * MIB, ids(1000), 8)).toThrow(/give each executor \d+ MiB$/);
});

test('long ids among many short ones must fit in a part too', async () => {
  const text = lines(150_000, (i) => (i < 2500 ? `${long(i)},${long(-i - 1)}` : `a${i},b${i}`));
  const job = prepare({ edges: { text }, analyses: { components: {} } }, 1);
  await expect(execute(job, { memoryBytes: 160 * MIB })).rejects.toThrow('does not fit');
});

test('the sample that cuts the ranges is bounded in bytes, and keeps its weight', () => {
  const sampler = new IdSampler(1, false);
  const ids = textColumn(Array.from({ length: 2000 }, (_, i) => long(i)));
  for (let batch = 0; batch < 70; batch++) sampler.addIds(ids);
  const { id, weight } = sampler.finish();
  expect(id.bytes.length / MIB).toBeCloseTo(2, 1);
  expect(weight.reduce((total, work) => total + work)).toBeCloseTo(70 * 2000 * 12);
});

test.each([
  ['targets', (user, item) => `${user},${item}`, { degree: {} }],
  ['sources', (user, item) => `${item},${user}`, { distances: { from: ['0'], direction: 'in' } }],
])(
  'a few %s side by side with all the edges are refused before their sort',
  async (_, line, analyses) => {
    const text = lines(1_000_000, (i) => line(1000 + (i % 40_001), i % 1000));
    const job = prepare({ edges: { text, duplicates: 'count' }, analyses }, 1);
    await expect(execute(job, { memoryBytes: 128 * MIB })).rejects.toThrow('does not fit');
  },
);

test.each([1, 3])(
  'a long id in every row of a part is refused with what it needs, by %d executors',
  async (executors) => {
    const text = lines(29_999, (i) => `y${i + 1},${i < 2 ? long(0) : `y${i >> 1}`}`);
    const job = prepare({ edges: { text }, analyses: { components: {} } }, executors);
    // The part has 115 MiB of text. The advice is 1.5 times Node and two copies of that.
    await expect(execute(job, { memoryBytes: 256 * MIB })).rejects.toThrow(
      /give each executor 46\d MiB$/,
    );
    expect([...job.store.created.keys()].join()).not.toContain('/part-0');
  },
);

test('so is one that named an earlier group, and is no node now', async () => {
  const analyses = { components: {} };
  const star = lines(1200, (i) => `y${i},${i === 0 ? long(0) : 'y0'}`);
  const { store } = await runJob({ edges: { text: star }, analyses }, 1);
  const edges = { text: lines(1200, (i) => `y${i},z${i}`) };
  const later = { edges, analyses, previous: { uri: OUTPUT }, output: { overwrite: true } };
  const job = prepare(later, 2, store);
  job.run.id = 'run-2';
  // Each pair's row of changes names the star, which makes 4.6 MiB of text.
  await expect(execute(job, { memoryBytes: 86 * MIB })).rejects.toThrow(
    /give each executor 13\d MiB$/,
  );
});

test('a long id in few rows is not refused', async () => {
  const text = lines(30_000, (i) => `y${i},${i === 0 ? long(0) : `z${i}`}`);
  const job = prepare({ edges: { text }, analyses: { components: {} } }, 2);
  const { table } = await execute(job, { memoryBytes: 256 * MIB });
  expect(table('components').filter((row) => row.component === long(0))).toHaveLength(2);
});

test('a crowded lane is sorted in pieces, and gives the same tables', async () => {
  const text = lines(1_800_000, (i) => `${1000 + (i % 20_011)},${(i * i) % 997},0.${(i % 13) + 1}`);
  const job = { edges: { text, weight: 3 }, analyses: { pageRank: { iterations: 2 } } };
  const tight = await execute(prepare(job, 1), { memoryBytes: 200 * MIB });
  const roomy = await runJob(job, 1);
  const isSplit = ({ store }) => [...store.created.keys()].join().includes('split-');
  expect([tight, roomy].map(isSplit)).toEqual([true, false]);
  expect(tight.summary.checksums).toEqual(roomy.summary.checksums);
});

test('the chunks of a further view follow the spare memory', async () => {
  const edges = { text: lines(200_000, (i) => `${i % 1000},${Math.floor(i / 1000)}`) };
  const job = { edges, analyses: { distances: { from: ['0'], direction: 'in' } } };
  const chunks = async (spareBytes) => {
    const { store } = await runJob(job, 1, { spareBytes });
    return [...store.created.keys()].filter((uri) => /view-.*arcs-/.test(uri)).length;
  };
  expect([await chunks(76 * 70_000), await chunks(76 * 200_000)]).toEqual([3, 1]);
});

test('a part takes more as Parquet', () => {
  const ids = demand({ nodes: 1e5, idBytes: 1e8 });
  const as = (format) => ({ ...ids, spec: { ...ids.spec, output: { format } } });
  expect(capacityOf(1024 * MIB, as('csv'), 1)).toBe(1);
  expect(() => capacityOf(1024 * MIB, as('parquet'), 1)).toThrow('does not fit');
});

test('few nodes fill a part too, if each has a list', () => {
  const few = demand({ nodes: 1e4, idBytes: 1e7 });
  const lists = (topK) => ({ ...few, spec: { analyses: { similar: { topK } } } });
  expect(capacityOf(256 * MIB, lists(1), 1)).toBeGreaterThan(0);
  expect(() => capacityOf(256 * MIB, lists(10), 1)).toThrow('does not fit');
});

const matrix = (nodes) => ({
  edges: {
    text: `%%MatrixMarket matrix coordinate pattern general\n${nodes} ${nodes} 1\n1 2\n`,
    header: undefined,
  },
  analyses: { degree: {} },
  output: { limit: 1 },
});

test('the nodes that a file declares are refused before they are listed', async () => {
  const job = prepare(matrix(9_000_000), 1);
  await expect(execute(job, { memoryBytes: 256 * MIB })).rejects.toThrow('does not fit');
  expect([...job.store.created.keys()].join()).not.toContain('load.');
});

test('each declared node is listed once', async () => {
  expect((await runJob(matrix(270_001), 2)).summary.graph.nodes).toBe(270_001);
});

test('the nodes table counts towards the memory, and more executors share it', () => {
  const table = demand({ nodes: 1e5, idBytes: 5e5, tableBytes: 150 * MIB });
  expect(() => capacityOf(512 * MIB, table, 1)).toThrow('or run 3 executors of this size');
  expect(capacityOf(512 * MIB, table, 3)).toBe(1);
});

test('a nodes table that cannot fit is refused before its end is read', async () => {
  const text = `id,name\n${lines(26_000, (i) => `${i},${'n'.repeat(1100)}`)},a row without an id\n`;
  const nodes = { text, header: true, label: 'name' };
  const job = prepare({ edges: { text: '1,2\n' }, nodes, analyses: { degree: {} } }, 1);
  await expect(execute(job, { memoryBytes: 128 * MIB })).rejects.toThrow(
    'does not fit in 1 × 128 MiB',
  );
});

test('the ids whose spellings are compared are bounded in bytes', async () => {
  const edges = { text: lines(2000, (i) => `${long(2 * i)},${long(2 * i + 1)}`) };
  const { store } = await runJob({ edges, analyses: { degree: {} }, output: { limit: 1 } }, 2);
  const sent = [...store.created].filter(([uri]) => uri.endsWith('doubts'));
  expect(sent.reduce((total, [, size]) => total + size, 0) / MIB).toBeCloseTo(4, 0);
});

test('large parts replace an earlier result one at a time', async () => {
  const job = {
    edges: { text: lines(1200, (i) => `${long(2 * i)},${long(2 * i + 1)}`) },
    analyses: { components: {} },
    output: { overwrite: true },
  };
  const first = await runJob(job, 1);
  const again = prepare(job, 1, first.store);
  again.run.id = 'run-2';
  let [reading, most] = [0, 0];
  const wrap = (store) => ({
    ...store,
    async read(key, options) {
      if (store.uri('') !== OUTPUT || !key.includes('/part-')) return store.read(key, options);
      most = Math.max(most, ++reading);
      return store.read(key, options).finally(() => reading--);
    },
  });
  const second = await execute(again, { wrap, memoryBytes: 200 * MIB });
  expect(second.summary.checksums).toEqual(first.summary.checksums);
  expect(most).toBe(1);
});

test('an object is compared with a body slice by slice', async () => {
  const store = await new MemoryStorage().storage().open('gs://b');
  const body = [new Uint8Array(5 * MIB).fill(1), new Uint8Array(4 * MIB).fill(2)];
  await store.create('a', body);
  const object = await store.stat('a');
  expect(await hasBody(store, object, body)).toBe(true);
  expect(await hasBody(store, object, [body[0]])).toBe(false);
  expect(await hasBody(store, object, [body[0], body[1].with(-1, 3)])).toBe(false);
  await store.delete('a');
  expect(await hasBody(store, object, body)).toBe(false);
});
