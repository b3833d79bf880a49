import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { commitKey, stagedKey } from '../../executor/publish/stored-result.ts';
import { runToSummary } from '../support/cli.ts';
import { watchFlushes } from '../support/flushes.ts';
import { folderWith } from './manifests.ts';

async function runWatched(cwd, ...flags) {
  const { env, durableBefore } = watchFlushes(join(cwd, 'out'));
  const args = ['edges.csv', '--output', 'out', '--executors', '2', ...flags];
  return { ...(await runToSummary(args, { cwd, env })), durableBefore };
}

test('every file is on the disk before its summary, and the summary before the exit', async () => {
  const { files, durableBefore } = await runWatched(folderWith({ 'edges.csv': '1,2\n2,3\n' }));
  expect(files).toContain('report.html');
  expect(durableBefore('summary.json')).toEqual(expect.arrayContaining(files));
  expect(durableBefore()).toContain('summary.json');
});

test('a new result is on the disk before it is committed in place of an earlier one', async () => {
  const cwd = folderWith({ 'edges.csv': '1,2\n2,3\n' });
  await runToSummary(['edges.csv', '--output', 'out', '--no-report'], { cwd });
  // A file whose bytes stay the same is not written again.
  appendFileSync(join(cwd, 'edges.csv'), '3,4\n');
  const { runId, files, durableBefore } = await runWatched(cwd, '--overwrite');
  const staged = files.map((file) => stagedKey(runId, file));
  expect(durableBefore(commitKey(runId))).toEqual(expect.arrayContaining(staged));
  for (const file of files) expect(durableBefore(file)).toContain(commitKey(runId));
  expect(durableBefore('summary.json')).toEqual(expect.arrayContaining(files));
});
