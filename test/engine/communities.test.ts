import { describe, expect, test } from '@jest/globals';
import { SmallLeiden } from '../../executor/analyses/communities/small-graph.ts';
import { rehash } from '../../executor/analyses/communities/level.ts';
import { sequence, sum } from '../../executor/columns/rows.ts';
import { evenRuns } from '../../executor/compute/kept-lists.ts';
import { capacityOf } from '../../executor/run/memory.ts';
import { answerIn, expectNaiveAnswer } from './support/compare.ts';
import { arrows, byId, execute, OUTPUT, planWith, prepare, runJob } from './support/job.ts';
import { read } from './support/published.ts';
import { randomJob } from './support/random-job.ts';
import { seeded } from './support/random.ts';

const jobOn = (text, communities = {}, edges = {}) => ({
  edges: { text, directed: false, ...edges },
  analyses: { communities },
});

const TRIANGLES = '1>2 2>3 3>1 4>5 5>6 6>4';

describe.each([
  ['on one executor', undefined],
  ['in distributed levels', { smallArcs: 0 }],
])('%s', (_, sizes) => {
  test.each([
    ['two separate triangles', TRIANGLES, '111444', 1 / 2],
    ['two triangles and a bridge', `${TRIANGLES} 3>4`, '111444', 5 / 14],
    ['the same, backwards', '4>3 4>6 6>5 5>4 1>3 3>2 2>1', '111444', 5 / 14],
    ['one edge, whose ends must not swap', '1>2', '11', 0],
    ['only loops', '1>1 2>2', '12', 1 / 2],
  ])('%s', async (_, graph, labels, modularity) => {
    const { table, summary } = await runJob(jobOn(arrows(graph)), 2, sizes);
    expect(
      table('communities')
        .map(({ community }) => community)
        .join(''),
    ).toBe(labels);
    expect(summary.communities.modularity).toBeCloseTo(modularity, 12);
  });

  test.each([1, 1e-300, 1e300])(
    'weights of about %d decide, and opposite ones add',
    async (unit) => {
      const square = `1>2:${3 * unit} 2>3:${2 * unit} 3>2:${2 * unit} 3>4:${3 * unit} 4>1:${4 * unit}`;
      const { table, summary } = await runJob(
        jobOn(arrows(square), {}, { weight: 3, directed: true }),
        2,
        sizes,
      );
      expect(byId(table('communities'), 'community')).toEqual({ 1: '1', 2: '2', 3: '2', 4: '1' });
      expect(summary.communities.modularity).toBeCloseTo(8 / 14 - 1 / 2, 12);
    },
  );
});

test.each([1, 2, 3, 4, 5, 6])(
  'distributed levels ignore executors, memory and checkpoints (seed %i)',
  async (seed) => {
    const generated = randomJob(seed, { most: 120 });
    const job = { ...generated.job, analyses: { communities: { seed } } };
    const smallArcs = seed % 2 ? 0 : 30;
    const alone = await runJob(job, 1, { smallArcs });
    expectNaiveAnswer(alone, { ...generated, job });
    const cramped = await runJob(job, 3, {
      smallArcs,
      spareBytes: 1200,
      memoryBytes: 0,
      checkpointWork: 0,
    });
    expect(answerIn(cramped)).toEqual(answerIn(alone));
  },
);

test('a run that is stopped again and again amid its levels gives the same bytes', async () => {
  const job = jobOn(read('graphs/karate.edges'));
  const sizes = { smallArcs: 0, spareBytes: 1200, checkpointWork: 0 };
  const prepared = prepare(job, 2);
  await planWith(prepared, sizes);
  for (const round of [2, 3]) {
    const stop = new AbortController();
    const onEvent = (event) =>
      event.stage === 'communities' && event.round >= round && stop.abort(new Error('stopped'));
    await expect(execute(prepared, { signal: stop.signal, onEvent })).rejects.toThrow('stopped');
  }
  expect(answerIn(await execute(prepared))).toEqual(answerIn(await runJob(job, 2, sizes)));
});

test('a higher resolution gives more communities, and 0 gives the components', async () => {
  const counts = [];
  for (const resolution of [0, 1, 3]) {
    const { summary } = await runJob(jobOn(read('graphs/karate.edges'), { resolution }), 1);
    counts.push(summary.communities.count);
  }
  expect(counts.slice(0, 2)).toEqual([1, 4]);
  expect(counts[2]).toBeGreaterThan(4);
});

test('a random graph is warned of, and a real one is not', async () => {
  const { below } = seeded(1);
  const random = Array.from({ length: 2000 }, () => `${below(400)},${below(400)}\n`).join('');
  const warnings = async (text) => (await runJob(jobOn(text), 1)).summary.warnings;
  expect(await warnings(random)).toEqual([expect.stringContaining('may mean little')]);
  expect(await warnings(read('graphs/karate.edges'))).toEqual([]);
});

test('a path of rising weights takes a bounded number of visits for each node', async () => {
  const nodes = sequence(10_000);
  const ends = [...nodes].map((node) => [node - 1, node + 1].filter((end) => end in nodes));
  const rows = ends.map((row, node) => row.map((end) => Math.max(node, end)));
  const weights = Float64Array.from(rows.flat());
  let visits = 0;
  const lists = {
    offsets: sequence(nodes.length + 1).map((node) =>
      Math.min(weights.length, Math.max(0, 2 * node - 1)),
    ),
    far: Uint32Array.from(ends.flat()),
    get weights() {
      visits++;
      return weights;
    },
  };
  const degrees = Float64Array.from(rows, (row) => sum(row));
  const level = {
    lists,
    degrees,
    hashes: nodes.map((node) => rehash(node, 0)),
    communities: nodes,
  };
  const leiden = new SmallLeiden(1 / sum(degrees), async () => {});
  await leiden.improve(level, 1);
  expect(visits / nodes.length).toBeLessThan(50);
});

test('a contraction spreads large groups over its waves', () => {
  const volumes = Float64Array.from({ length: 104 }, (_, group) => (group < 4 ? 1000 : 0));
  expect(evenRuns(volumes, 4)).toEqual([0, 2, 3, 4, 104]);
  expect(evenRuns(new Float64Array(8).fill(3), 4)).toEqual([0, 2, 4, 6, 8]);
});

test('more executors are not advised when each must hold too many nodes', () => {
  const demand = {
    spec: prepare(jobOn('1,2\n'), 1).run.spec,
    shape: { bothWays: true, weights: 'none' },
    size: { rows: 1e8, nodes: 5e7, idBytes: 0 },
  };
  expect(() => capacityOf(2 ** 31, demand, 32)).toThrow(/give each executor \d+ MiB$/);
});

test('the map has the leaders of a community whose members all rank low, with their ranks', async () => {
  const star = Array.from(
    { length: 1100 },
    (_, i) => `${i + 1},0\n${i + 1},${((i + 1) % 1100) + 1}\n`,
  );
  const job = jobOn(`${star.join('')}2001,2002\n2002,2003\n`, { resolution: 0 });
  const { table, store } = await runJob({ ...job, output: { report: true, mapNodes: 20 } }, 3);
  expect(table('map').map(({ id }) => id)).toEqual(
    expect.arrayContaining(['0', '2001', '2002', '2003']),
  );
  expect(table('map')).toHaveLength(20);
  const page = JSON.parse(
    /id="page-data"[^>]*>(.*?)<\/script>/s.exec(store.text(`${OUTPUT}/report.html`))[1],
  );
  const [, small] = page.map.overview.discs;
  expect(small.leaders.map((at) => [page.nodes[at].id, page.nodes[at].rank])).toEqual([
    ['2002', 1102],
    ['2001', 1103],
    ['2003', 1104],
  ]);
});
