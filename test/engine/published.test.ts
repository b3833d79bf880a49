import { expect, test } from '@jest/globals';
import { describeWithSharedData } from '../support/shared-data.ts';
import { byId, runJob } from './support/job.ts';
import { graphOf, linesOf, read } from './support/published.ts';

function run(path, directed, analyses) {
  const { edges, nodes } = graphOf(path);
  return runJob({ edges: { ...edges, directed }, nodes, analyses }, 3);
}

const groupsOf = (pairs) =>
  Object.values(Object.groupBy(pairs, ([, label]) => label))
    .map((group) =>
      group
        .map(([id]) => id)
        .sort()
        .join(),
    )
    .sort();

describeWithSharedData('published results', () => {
  test.each([
    [
      'graphalytics/example/example-directed',
      'graphalytics/example/example-directed-PR',
      true,
      2,
      1e-12,
    ],
    [
      'graphalytics/example/example-undirected',
      'graphalytics/example/example-undirected-PR',
      false,
      2,
      1e-12,
    ],
    ['graphalytics/pr/dir-input', 'graphalytics/pr/dir-output', true, 14, 1e-4],
    ['graphalytics/pr/undir-input', 'graphalytics/pr/undir-output', false, 26, 1e-4],
    ['real/p2p-31.e.gz', 'real/p2p-31-PR.gz', false, 10, 1e-12],
  ])('PageRank of %s', async (graph, answer, directed, iterations, tolerance) => {
    const { table, summary } = await run(graph, directed, { pageRank: { iterations } });
    const scores = byId(table('pagerank'), 'score');
    const expected = linesOf(answer);
    expect(summary.graph.nodes).toBe(expected.length);
    expect(
      expected.filter(([id, score]) => !(Math.abs(scores[id] / score - 1) < tolerance)),
    ).toEqual([]);
  });

  test.each([
    ['graphalytics/example/example-directed', 'graphalytics/example/example-directed-WCC', true],
    [
      'graphalytics/example/example-undirected',
      'graphalytics/example/example-undirected-WCC',
      false,
    ],
    ['graphalytics/wcc/dir-input', 'graphalytics/wcc/dir-output', true],
    ['graphalytics/wcc/undir-input', 'graphalytics/wcc/undir-output', false],
    ['real/p2p-31.e.gz', 'real/p2p-31-WCC', true],
  ])('components of %s', async (graph, answer, directed) => {
    const { table } = await run(graph, directed, { components: {} });
    expect(groupsOf(table('components').map(Object.values))).toEqual(groupsOf(linesOf(answer)));
  });

  test('wiki-Vote', async () => {
    const { summary } = await runJob(
      {
        edges: { text: read('real/wiki-Vote.txt.gz') },
        analyses: { pageRank: {}, components: {}, degree: {} },
      },
      3,
    );
    expect(summary.graph).toMatchObject({ nodes: 7115, edges: 103_689 });
    expect(summary.pageRank.top[0]).toEqual({ id: '4037', score: expect.closeTo(0.0046, 4) });
    expect(summary.components.count).toBe(24);
    expect(summary.components.top[0]).toEqual({ component: '3', size: 7066, leader: '4037' });
    expect(summary.degree.top[0]).toMatchObject({ id: '4037', inDegree: 457 });
  });
});
