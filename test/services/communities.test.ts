// Leiden's quality on public graphs. The figures to reach are igraph's best of three runs.
import { expect, test } from '@jest/globals';
import { runJobOutsideJest } from '../engine/support/outside-jest.ts';
import { read } from '../engine/support/published.ts';
import { seeded } from '../engine/support/random.ts';

function modularityOf(pairs, labels) {
  const volumes = new Map();
  for (const label of pairs.flat().map((id) => labels.get(id))) {
    volumes.set(label, (volumes.get(label) ?? 0) + 1 / (2 * pairs.length));
  }
  const inside = pairs.filter(([a, b]) => labels.get(a) === labels.get(b)).length;
  return [...volumes.values()].reduce((sum, share) => sum - share ** 2, inside / pairs.length);
}

test.each([
  ['graphs/karate.edges', 0.4198],
  ['graphs/football.edges', 0.6046],
  ['graphs/polblogs.edges', 0.4272],
  ['graphs/email-Eu-core.edges', 0.4348],
  ['graphs/cora.edges', 0.8244],
  ['graphs/facebook.edges', 0.8359],
  ['graphs/road-bremen.wedges.gz', 0.9813],
  ['graphs/road-NY.edges.gz', 0.9886],
  ['real/musae_git_edges.csv.gz', 0.4635],
])('%s reaches 99%% of %d, and says so truly', (path, best) => {
  const rows = read(path).match(/^\d+[ ,]\d+/gm);
  const pairs = [...new Set(rows.map((row) => row.split(/[ ,]/).sort().join()))];
  const job = {
    edges: { text: `${pairs.join('\n')}\n`, directed: false },
    analyses: { communities: {} },
  };
  const { summary, files } = runJobOutsideJest(job, 2);
  const parts = Object.keys(files).filter((file) => file.startsWith('communities/'));
  const labels = new Map(
    parts.flatMap((file) => files[file].split('\n').map((row) => row.split(','))),
  );
  const modularity = modularityOf(
    pairs.map((pair) => pair.split(',')),
    labels,
  );
  expect(summary.communities.modularity).toBeCloseTo(modularity, 9);
  expect(modularity).toBeGreaterThanOrEqual(0.99 * best);
  expect(summary.warnings).toEqual([]);
});

test.each([
  ['dense', 100_000, (below) => `${below(600)},${below(600)}`],
  [
    'mostly at five hubs',
    120_000,
    (below) => `${below(9) ? below(5) : below(400)},${400 + below(80_000)}`,
  ],
])('a random graph that is %s is near its sample, and is warned of', (_, rows, edge) => {
  const { below } = seeded(1);
  const text = Array.from({ length: rows }, () => `${edge(below)}\n`).join('');
  const job = { edges: { text, directed: false }, analyses: { communities: {} } };
  const { communities, warnings } = runJobOutsideJest(job, 2).summary;
  expect(Math.abs(communities.randomModularity - communities.modularity)).toBeLessThan(0.04);
  expect(warnings).toEqual([expect.stringContaining('may mean little')]);
});
