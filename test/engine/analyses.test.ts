import { describe, expect, test } from '@jest/globals';
import { summarySchema } from '../../api/summary.ts';
import { expectNaiveAnswer } from './support/compare.ts';
import { arrows, byId, runJob } from './support/job.ts';
import { naiveGraph } from './support/naive.ts';
import { seeded } from './support/random.ts';
import { naivePageRank } from './twins/page-rank.ts';

const textOf = (rows) => rows.map((row) => `${row.join(',')}\n`).join('');
const rank = (graph, pageRank, rest) =>
  runJob({ edges: { text: arrows(graph) }, analyses: { pageRank }, ...rest });

describe('PageRank', () => {
  test('a spider trap keeps all but the restart share', async () => {
    const scores = byId((await rank('a>b b>c c>c', {})).table('pagerank'), 'score');
    expect([+scores.a, +scores.b, +scores.c]).toEqual(
      [0.05, 0.0925, 0.8575].map((x) => expect.closeTo(x, 12)),
    );
  });

  test('reaching maxIterations succeeds with a warning', async () => {
    const { summary } = await rank('a>b b>a c>a', { maxIterations: 3 });
    expect(summary.pageRank).toMatchObject({
      iterations: 3,
      converged: false,
      stoppedBy: 'maxIterations',
    });
    expect(summary.warnings).toEqual([expect.stringMatching(/not converged after 3 rounds/)]);
  });

  test.each(['restartAt', 'track'])('an unknown node in %s is named', async (field) => {
    await expect(rank('1>2', { [field]: [1, '01', 'zed'] })).rejects.toThrow(
      `analyses.pageRank.${field}: the graph has no node "01", "zed"`,
    );
  });

  test('an unknown column is named', async () => {
    const nodes = { text: 'id,age\na,1\n' };
    await expect(rank('a>b', { correlateWith: ['height'] }, { nodes })).rejects.toThrow(/height/);
  });

  test.each([0, 3])(
    'stableTop stops at the first round with at most %i changes',
    async (maxRankChanges) => {
      const { below, next } = seeded(4);
      const rows = Array.from({ length: 900 }, () => [
        String(below(300)),
        String(Math.floor(next() ** 2 * 300)),
      ]);
      const job = {
        edges: { text: textOf(rows) },
        analyses: { pageRank: { stableTop: 40, maxRankChanges } },
      };
      const graph = naiveGraph({ job, rows });
      const tops = naivePageRank(graph, {}).map((scores) =>
        graph.nodes.toSorted((a, b) => scores.get(b) - scores.get(a)).slice(0, 40),
      );
      const stable = tops.findIndex(
        (top, round) =>
          round > 1 &&
          top.filter((node, i) => node !== tops[round - 1][i]).length <= maxRankChanges,
      );
      expect(stable).toBeGreaterThan(3);
      expect((await runJob(job, 3)).summary.pageRank).toMatchObject({
        iterations: stable,
        stoppedBy: 'stableTop',
      });
    },
  );

  test('a node that comes from behind has its score from the first round', async () => {
    const rows = Array.from({ length: 60 }, (_, fan) => [`fan-${fan}`, `star-${fan % 6}`]);
    for (let star = 0; star < 6; star++) rows.push([`star-${star}`, 'step']);
    rows.push(['step', 'trap'], ['trap', 'trap']);
    const job = {
      edges: { text: textOf(rows) },
      analyses: { pageRank: { iterations: 9, track: [] } },
      output: { top: 1 },
    };
    const result = await runJob(job, 1, { checkpointWork: 0 });
    const loops = [...result.store.created.keys()].join().match(/pageRank\.loop-\d+/g);
    expect(new Set(loops).size).toBe(2);
    expectNaiveAnswer(result, { job, rows });
  });

  test('correlations are taken over the written rows', async () => {
    const nodes = { text: 'id,age\na,1\nb,2\nc,\nd,4\ne,0\n' };
    const { summary } = await rank(
      'a>b b>c c>d d>e',
      { correlateWith: ['age'] },
      { nodes, output: { limit: 3 } },
    );
    expect(summary.pageRank.correlations.age).toEqual({
      pearson: expect.closeTo(-1),
      spearman: expect.closeTo(-1),
      rows: 2,
    });
  });

  test('weights of very different sizes give the same bytes in any number of partitions', async () => {
    const { below, next } = seeded(2);
    const rows = Array.from({ length: 3000 }, () => [
      below(5),
      below(400),
      next() * 10 ** (below(30) - 15),
    ]);
    const job = {
      edges: { text: textOf(rows), weight: 3 },
      analyses: { pageRank: { iterations: 3 } },
    };
    expect((await runJob(job, 5)).files).toEqual((await runJob(job, 1)).files);
  });

  test('weights that overflow are refused', async () => {
    const job = {
      edges: { text: arrows('a>b:1e308 a>c:1e308'), weight: 3 },
      analyses: { pageRank: {} },
    };
    await expect(runJob(job)).rejects.toThrow(/edges from "a".*rescale/);
  });
});

describe('a hub with 100,000 followers and 100,000 followees', () => {
  const spokes = Array.from({ length: 100_000 }, (_, i) => i + 1);
  const text =
    spokes.map((i) => `${i} 0\n0 ${i + 100_000}\n`).join('') + '100001 100002\n100003 300000\n';
  /** 10^10 two-hop paths would not fit in this, nor end in time. */
  const bytesOf = ({ store }) => [...store.created.values()].reduce((a, b) => a + b);

  test('gets exact recommendations at a cost that follows its edges', async () => {
    const recommendations = { hops: 3, topK: 2, excludeFollowed: true };
    const result = await runJob(
      { edges: { text }, analyses: { recommendations, pageRank: { iterations: 2 } } },
      3,
    );
    const lines = result.files['recommendations/part-00000.csv'].split('\n', 4).slice(1);
    const cells = lines.map((line) => line.split(',').toSpliced(3, 1).join());
    expect(cells).toEqual(['0,1,300000,2', '1,1,100002,2', '1,2,100001,2']);
    expect(result.summary.recommendations).toEqual({ rows: 200_001, nodes: 100_001 });
    expect(bytesOf(result)).toBeLessThan(150e6);
  });

  test('gets Jaccard components at a cost that follows its edges', async () => {
    const components = { similarity: 'jaccard', thresholds: [1e-6, 0.3] };
    const result = await runJob({ edges: { text }, analyses: { components } }, 3);
    const largest = result.summary.components.thresholds.map(({ count, top }) => [
      count,
      top[0].size,
    ]);
    expect(largest).toEqual([
      [200_000, 3],
      [200_001, 2],
    ]);
    expect(bytesOf(result)).toBeLessThan(150e6);
  });
});

describe('tables', () => {
  test('are cut into the same parts whoever holds the rows, and limit keeps the first', async () => {
    const text = Array.from(
      { length: 105_000 },
      (_, i) => `${i} ${105_000 + (i % 7 ? i : 0)}\n`,
    ).join('');
    const job = { edges: { text }, analyses: { degree: {} } };
    const { files, summary } = await runJob(job, 1);
    expect(summary.files).toEqual(['degree/part-00000.csv', 'degree/part-00001.csv']);
    expect(summarySchema.parse(summary)).toEqual(summary);
    expect((await runJob(job, 5)).files).toEqual(files);
    const limited = await runJob({ ...job, output: { limit: 2 } }, 5);
    expect(limited.files).toEqual({
      'degree/part-00000.csv': 'rank,id,in_degree,out_degree\n1,105000,15000,0\n2,105001,1,0\n',
    });
  });

  test('without rows still have their header', async () => {
    const analyses = { recommendations: { hops: 1, excludeFollowed: true } };
    const { files } = await runJob({ edges: { text: 'a,b\n' }, analyses });
    expect(files).toEqual({
      'recommendations/part-00000.csv': 'id,position,recommended,score,hops\n',
    });
  });

  test('carry node columns, renaming one that clashes, and use the first of repeated rows', async () => {
    const nodes = { text: 'id,Score,city\na,7,Oslo\na,8,Rome\n', columns: ['Score', 'city'] };
    const { table, summary } = await rank('b>a', {}, { nodes });
    expect(table('pagerank')[0]).toMatchObject({ id: 'a', node_Score: '7', city: 'Oslo' });
    expect(summary.warnings).toEqual([expect.stringMatching(/^1 rows? of nodes repeat/)]);
  });

  test('count the formulas that they escape', async () => {
    const { table, summary } = await rank('=1+1>-5 @alice>-5', {});
    expect(table('pagerank').map(({ id }) => id)).toEqual(['-5', "'=1+1", '@alice']);
    expect(summary.output.escapedFormulas).toBe(1);
    expect(summary.warnings).toEqual([expect.stringMatching(/apostrophe/)]);
  });
});

describe('minWeight', () => {
  const job = (minWeight) => ({
    edges: { text: arrows('10>9:2 10>9:2 x>9:3'), weight: 3, minWeight },
    analyses: { components: {} },
  });

  test('applies to merged weights, and a node that drops out does not affect the order', async () => {
    const { files, summary } = await runJob(job(4));
    expect(files['components/part-00000.csv']).toBe('id,component\n9,9\n10,9\n');
    expect(summary.input.edges).toMatchObject({ rows: 3, merged: 1, belowMinWeight: 1 });
  });

  test('says so if it leaves no edge', async () => {
    await expect(runJob(job(5))).rejects.toThrow(/no edges are left.*minWeight \(5\)/);
  });
});
