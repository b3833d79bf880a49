import { expect, test } from '@jest/globals';
import { checkMemory, defaultExecutors, parseMemory } from '../../cli/run/memory-limit.ts';
import { capacityOf } from '../../executor/run/memory.ts';
import { runJob } from './support/job.ts';
import { seeded } from './support/random.ts';

test.each([{}, { weight: 3, minWeight: 2 }])(
  'edges that stream from the store give the same bytes (%j)',
  async (settings) => {
    const { below } = seeded(1);
    // Most blocks are so sparse that the gaps between their sources outgrow a byte.
    const rows = Array.from({ length: 3000 }, () => [
      below(4000),
      below(1 + below(4000)),
      below(9),
    ]);
    const job = {
      edges: {
        text: rows.map((row) => `${row.join(',')}\n`).join(''),
        source: 1,
        target: 2,
        ...settings,
      },
      analyses: { pageRank: { iterations: 2 }, components: {}, recommendations: {} },
    };
    const [held, streamed] = [
      await runJob(job, 1),
      await runJob(job, 2, { memoryBytes: 0, spareBytes: 600 }),
    ];
    const objectsOf = ({ store }) => [...store.created.keys()].join('\n');
    expect(objectsOf(held)).not.toContain('+edges');
    expect(objectsOf(streamed)).toMatch(/load\+edges-3[^]*view-out\+edges-3/);
    expect(streamed.files).toEqual(held.files);
  },
);

test.each([
  ['2Gi', 2 ** 31],
  ['512MiB', 2 ** 29],
  ['1.5G', 1.5e9],
  [1024, 1024],
])('--memory %s', (given, bytes) => {
  expect(parseMemory(given)).toBe(bytes);
});

test('a limit is refused with one that works', () => {
  expect(() => parseMemory('lots')).toThrow('write a size such as 512Mi or 2Gi, not "lots"');
  expect(() => checkMemory(parseMemory('300Mi'), 2)).toThrow('at least 352Mi, or use fewer');
  checkMemory(parseMemory('352Mi'), 2);
  expect(defaultExecutors(parseMemory('400Mi'))).toBe(1);
});

test('the partition of a hub is refused where the mean one fits, and more executors are not advised', () => {
  const demand = (arcs) => ({
    spec: { analyses: { cores: {} } },
    shape: { bothWays: true, weights: 'none' },
    size: { rows: 5e7, nodes: 5e7, idBytes: 4e8, own: { arcs } },
  });
  expect(capacityOf(2 ** 30, demand(), 32)).toBeGreaterThan(0);
  expect(() => capacityOf(2 ** 30, demand(5e7), 32)).toThrow(/give each executor \d+ MiB$/);
  expect(capacityOf(2 ** 33, demand(5e7), 32)).toBe(capacityOf(2 ** 33, demand(), 32));
});

test('a limit too small for the shuffle is refused, and a laptop is not told to add executors', () => {
  const demand = {
    spec: { analyses: { degree: {} } },
    shape: { bothWays: true, weights: 'named' },
    size: { rows: 6e6, nodes: 1e5, idBytes: 6e5 },
  };
  expect(() => capacityOf(160 * 2 ** 20, demand, 2)).toThrow(/give each executor \d+ MiB/);
  expect(() => capacityOf(160 * 2 ** 20, demand, 2, true)).toThrow(/\d+ MiB with --executors 1/);
  expect(capacityOf(256 * 2 ** 20, demand, 2)).toBe(1);
});
