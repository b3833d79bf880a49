import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { hashTexts } from '../../executor/columns/hashes.ts';
import { textColumn } from '../../executor/columns/text-column.ts';
import { falling } from '../engine/support/naive.ts';
import { read } from '../engine/support/published.ts';
import { readTable, runToSummary } from '../support/cli.ts';
import { askNetworkX, INSTALL_MS } from '../support/networkx.ts';
import { describeWithSharedData, sharedData } from '../support/shared-data.ts';
import { tempFolder } from '../support/temp-folder.ts';

describeWithSharedData('cores, strong components, betweenness and harmonic centrality', () => {
  test.each([
    ['real/musae_git_edges.csv.gz', false, 4],
    ['graphs/email-Eu-core.edges', true, 1005],
  ])(
    "of %s are NetworkX's",
    async (path, directed, samples) => {
      const output = join(tempFolder(), 'out');
      const settings = [
        `edges.directed=${directed}`,
        `analyses.betweenness.samples=${samples}`,
        `analyses.harmonic.samples=${samples}`,
        'output.nodeTable=true',
      ];
      await runToSummary([
        sharedData(path),
        ...['--analyses', 'cores,strongComponents,betweenness,harmonic'],
        ...['--executors', '3', '--output', output, '--no-report'],
        ...settings.flatMap((setting) => ['--set', setting]),
      ]);
      const rows = readTable(output, 'nodes');
      const hashes = hashTexts(textColumn(rows.map(({ id }) => id)), 0);
      const origins = falling([...rows.keys()], (i) => -hashes[i])
        .slice(0, samples)
        .map((i) => Number(rows[i].id));
      const edges = [...read(path).matchAll(/^(\d+)\D(\d+)/gm)].map(([, a, b]) => [+a, +b]);
      const expected = await askNetworkX({ edges, directed, origins }, 'traversals.py');

      for (const column of ['core', 'strong_component', 'betweenness', 'harmonic']) {
        const values = expected[column];
        const isClose = (row) => Math.abs(row[column] - values[row.id]) <= 1e-10 * values[row.id];
        expect(rows).toHaveLength(Object.keys(values).length);
        expect([column, rows.find((row) => !isClose(row))]).toEqual([column, undefined]);
      }
    },
    INSTALL_MS,
  );
});
