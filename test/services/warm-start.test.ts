import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { byId } from '../engine/support/job.ts';
import { seeded } from '../engine/support/random.ts';
import { readTable, runToSummary } from '../support/cli.ts';
import { describeWithSharedData, sharedData } from '../support/shared-data.ts';
import { tempFolder } from '../support/temp-folder.ts';

const GITHUB = sharedData('real/musae_git_edges.csv.gz');

/** One edge in a hundred gives way to one between two nodes that are drawn evenly. */
function withEdgesReplaced(path, seed) {
  const { pick, shuffle } = seeded(seed);
  const [header, ...rows] = gunzipSync(readFileSync(path)).toString().trim().split('\n');
  const ids = [...new Set(rows.flatMap((row) => row.split(',')))];
  shuffle(rows);
  for (let i = 0; i < rows.length / 100; i++) rows[i] = `${pick(ids)},${pick(ids)}`;
  return `${[header, ...rows].join('\n')}\n`;
}

describeWithSharedData('the GitHub network with 1% of its edges replaced', () => {
  test('keeps its communities and saves rounds from a warm start', async () => {
    const folder = tempFolder();
    const run = async (name, edges, ...flags) => {
      const output = join(folder, name);
      const common = ['--undirected', '--analyses', 'pageRank,communities', '--no-report'];
      const summary = await runToSummary([edges, ...common, '--output', output, ...flags]);
      return { ...summary, output, table: (table) => readTable(output, table) };
    };
    const before = await run('before', GITHUB, '--set', 'previous.lastRun=true');
    const changed = join(folder, 'changed.csv');
    // With this seed, PageRank takes more rounds than from cold unless it extrapolates.
    writeFileSync(changed, withEdgesReplaced(GITHUB, 1));
    const previous = ['--previous', before.output];
    const cold = await run('cold', changed, ...previous);
    const starts = ['pageRank', 'communities'].flatMap((name) => [
      '--set',
      `analyses.${name}.warmStart=true`,
    ]);
    const warm = await run('warm', changed, ...previous, ...starts);

    const earlier = byId(before.table('communities'), 'stable_id');
    const [coldShare, warmShare] = [cold, warm].map(({ table }) => {
      const rows = table('communities');
      return rows.filter((row) => row.stable_id === earlier[row.id]).length / rows.length;
    });
    const figures = ({ pageRank, communities }, share) =>
      `${pageRank.iterations} rounds, modularity ${communities.modularity.toFixed(4)}, ${(100 * share).toFixed(1)}% kept`;
    process.stderr.write(`cold: ${figures(cold, coldShare)}\nwarm: ${figures(warm, warmShare)}\n`);
    expect(warmShare).toBeGreaterThanOrEqual(0.95);
    expect(warm.communities.modularity).toBeGreaterThanOrEqual(0.99 * cold.communities.modularity);
    expect(warm.pageRank.iterations).toBeLessThan(cold.pageRank.iterations);
    const scores = byId(cold.table('pagerank'), 'score');
    const gaps = warm.table('pagerank').map(({ id, score }) => Math.abs(score - scores[id]));
    // Each is within tolerance × damping / (1 − damping) of the limit.
    expect(gaps.reduce((a, b) => a + b)).toBeLessThan((2 * 1e-9 * 0.85) / 0.15);
  }, 180_000);
});
