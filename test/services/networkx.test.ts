// Every analysis on two real graphs, through the command line, beside NetworkX and SciPy.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { readTable, runToSummary } from '../support/cli.ts';
import { askNetworkX, INSTALL_MS } from '../support/networkx.ts';
import { describeWithSharedData, sharedData } from '../support/shared-data.ts';
import { tempFolder } from '../support/temp-folder.ts';

async function compare({ edges, nodes, pageRank }, components, recommendations) {
  const folder = tempFolder();
  const analyses = {
    pageRank: { tolerance: 1e-13, maxIterations: 1000, ...pageRank },
    components,
    degree: {},
    recommendations: { ...recommendations, excludeFollowed: true },
  };
  const spec = {
    edges,
    nodes,
    analyses,
    output: { uri: 'out', report: false },
    executors: { count: 3 },
  };
  const manifest = {
    apiVersion: 'graphjob.io/v1alpha1',
    kind: 'GraphJob',
    metadata: { name: 'real' },
    spec,
  };
  writeFileSync(join(folder, 'job.json'), JSON.stringify(manifest));
  const summary = await runToSummary([join(folder, 'job.json')]);
  const table = (name) => readTable(join(folder, 'out'), name);
  const request = { edges: edges.uri, minWeight: edges.minWeight, nodes: nodes?.uri };
  const column = pageRank?.correlateWith[0];
  const expected = await askNetworkX({ ...request, column, ...components, ...recommendations });

  expect(summary.graph.nodes).toBe(Object.keys(expected.scores).length);
  const isClose = ({ id, score }) => Math.abs(score / expected.scores[id] - 1) < 1e-8;
  expect(table('pagerank').filter((row) => !isClose(row))).toEqual([]);
  expect(table('degree').filter((row) => +row.in_degree !== expected.degrees[row.id])).toEqual([]);
  const members = table('components');
  expect(members).toHaveLength(summary.graph.nodes * components.thresholds.length);
  const labelOf = (row) =>
    expected.components[components.thresholds.indexOf(+row.threshold)][row.id];
  expect(members.filter((row) => row.component !== labelOf(row))).toEqual([]);
  const recommended = Object.groupBy(table('recommendations'), ({ id }) => id);
  for (const [id, best] of Object.entries(expected.recommendations)) {
    const found = (recommended[id] ?? []).map((row) => [row.recommended, Number(row.hops)]);
    expect([id, found]).toEqual([id, best]);
  }
  return { summary, expected };
}

describeWithSharedData('agrees with NetworkX', () => {
  test(
    'on the GitHub network',
    async () => {
      const job = {
        edges: { uri: sharedData('real/musae_git_edges.csv.gz'), directed: false },
        nodes: { uri: sharedData('real/musae_git_target.csv'), label: 'name' },
        pageRank: { correlateWith: ['ml_target'] },
      };
      const components = { similarity: 'jaccard', thresholds: [0, 0.05, 0.2] };
      const { summary, expected } = await compare(job, components, { hops: 2, topK: 3 });
      expect(summary.pageRank.correlations.ml_target).toEqual({
        pearson: expect.closeTo(expected.correlation.pearson, 8),
        spearman: expect.closeTo(expected.correlation.spearman, 6),
        rows: 37_700,
      });
    },
    INSTALL_MS,
  );

  test.each([1, 3])(
    'on DBLP, with minWeight %i',
    async (minWeight) => {
      const uri = sharedData('real/dblp_rating_train.dat');
      const edges = { uri, weight: 3, minWeight, bipartite: { source: 'author', target: 'venue' } };
      await compare(
        { edges },
        { similarity: 'weight', thresholds: [1, 5, 20] },
        { hops: 3, topK: 2 },
      );
    },
    INSTALL_MS,
  );
});
