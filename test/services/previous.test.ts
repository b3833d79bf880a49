// Comparisons through the command line, on real folders.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { graphjob, readTable, runToSummary } from '../support/cli.ts';
import { tempFolder } from '../support/temp-folder.ts';

const stored = (name) => fileURLToPath(new URL(`../fixtures/job-v1/${name}`, import.meta.url));

test.each(['csv', 'jsonl', 'parquet'])('a stored %s result is compared whole', async (format) => {
  const output = join(tempFolder(), 'out');
  const flags = ['--output', output, '--previous', stored(`result-${format}`), '--executors', '1'];
  const { previous } = await runToSummary([stored('graph-job.yaml'), ...flags]);
  expect(previous).toMatchObject({ newNodes: 0, lostNodes: 0 });
  expect(previous.groups.map(({ largest }) => largest)).toEqual([[], []]);
  expect(readTable(output, 'pagerank').filter((row) => row.rank !== row.previous_rank)).toEqual([]);
});

test('tables of several parts are joined when the order of ids has changed', async () => {
  const PAIRS = 51_000;
  const folder = tempFolder();
  const pairs = Array.from({ length: PAIRS }, (_, i) => `${2 * i},${2 * i + 1},${1 + (i % 2)}\n`);
  const run = (name, rows, ...flags) => {
    writeFileSync(join(folder, `${name}.csv`), `source,target,weight\n${rows.join('')}`);
    const settings = ['--weight', 'weight', '--analyses', 'degree,components', '--no-report'];
    const levels = ['--set', 'analyses.components.thresholds=[1,2]'];
    const files = [join(folder, `${name}.csv`), '--output', join(folder, name)];
    return runToSummary([...files, ...settings, ...levels, ...flags]);
  };
  await run('before', pairs, '--executors', '1');
  const flags = ['--previous', join(folder, 'before'), '--executors', '3'];
  const { previous } = await run('after', [...pairs.slice(1), 'x,2,1\n'], ...flags);
  expect(previous).toMatchObject({ newNodes: 1, lostNodes: 2 });
  expect(previous.groups).toMatchObject([
    { threshold: 1, new: 0, gone: 1, grown: 1, shrunk: 0, merged: 0, split: 0 },
    { threshold: 2, new: 1, gone: 2, grown: 0, shrunk: 0, merged: 0, split: 0 },
  ]);
  // Odd ids had a follower each and so came first; all pairs were of one size.
  const wasRank = (id) => (id % 2 ? (id - 1) / 2 + 1 : PAIRS + id / 2 + 1);
  const known = (table) => readTable(join(folder, 'after'), table).filter(({ id }) => id !== 'x');
  expect(known('degree').filter((row) => +row.previous_rank !== wasRank(+row.id))).toEqual([]);
  const lowest = known('components').filter(({ threshold }) => threshold === '1');
  expect(lowest).toHaveLength(2 * PAIRS - 2);
  expect(lowest.filter((row) => +row.stable_id !== (row.id >> 1) + 1)).toEqual([]);
});

test('a CronGraphJob that is run by hand finds its last run', async () => {
  const folder = tempFolder();
  const spec = {
    edges: { uri: 'edges.csv' },
    analyses: { degree: {} },
    previous: { lastRun: true },
    output: { uri: 'nights', report: false },
  };
  const cron = {
    apiVersion: 'graphjob.io/v1alpha1',
    kind: 'CronGraphJob',
    metadata: { name: 'nightly' },
    spec: { schedule: '@daily', jobTemplate: { spec } },
  };
  const manifest = join(folder, 'cron.json');
  writeFileSync(manifest, JSON.stringify(cron));
  writeFileSync(join(folder, 'edges.csv'), 'source,target\na,b\n');
  expect((await graphjob(['run', manifest, '--dry-run'])).stdout).toContain('the first run');
  const earlier = join(folder, 'nights', '2020-01-01T00-00-00Z');
  await runToSummary([join(folder, 'edges.csv'), '--output', earlier, '--no-report']);
  expect((await runToSummary([manifest])).previous.uri).toBe(earlier);
});
