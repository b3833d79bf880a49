import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { read } from '../engine/support/published.ts';
import { readTable, runToSummary } from '../support/cli.ts';
import { askNetworkX, INSTALL_MS } from '../support/networkx.ts';
import { describeWithSharedData, sharedData } from '../support/shared-data.ts';
import { tempFolder } from '../support/temp-folder.ts';

describeWithSharedData('label propagation, triangles, similar nodes and HITS', () => {
  test.each([
    ['real/musae_git_edges.csv.gz', 'jaccard'],
    ['graphs/cora.edges', 'adamicAdar'],
  ])(
    "of %s are NetworkX's",
    async (path, measure) => {
      const output = join(tempFolder(), 'out');
      const settings = [
        `analyses.similar.measure=${measure}`,
        'analyses.similar.excludeLinked=true',
        'analyses.hits.tolerance=1e-12',
      ];
      await runToSummary([
        sharedData(path),
        ...['--analyses', 'labelPropagation,triangles,similar,hits', '--undirected'],
        ...['--executors', '3', '--output', output, '--node-table', '--no-report'],
        ...settings.flatMap((setting) => ['--set', setting]),
      ]);
      const edges = [...read(path).matchAll(/^(\d+)\D(\d+)/gm)].map(([, a, b]) => [+a, +b]);
      const { similar, ...columns } = await askNetworkX({ edges, measure }, 'neighbourhoods.py');

      const rows = new Map(readTable(output, 'nodes').map((row) => [row.id, row]));
      expect(rows.size).toBe(Object.keys(columns.triangles).length);
      for (const [column, values] of Object.entries(columns)) {
        const isClose = ([id, value]) => Math.abs(rows.get(id)[column] - value) < 1e-11;
        expect([column, Object.entries(values).find((one) => !isClose(one))]).toEqual([
          column,
          undefined,
        ]);
      }
      const lists = Object.groupBy(readTable(output, 'similar'), ({ id }) => id);
      for (const [id, best] of Object.entries(similar)) {
        expect([id, (lists[id] ?? []).map((row) => [+row.similar, +row.score])]).toEqual([
          id,
          best.map(([other, score]) => [other, expect.closeTo(score, 12)]),
        ]);
      }
    },
    INSTALL_MS,
  );
});
