import { expect, test } from '@jest/globals';
import { graphjob } from '../support/cli.ts';
import { folderWith } from './manifests.ts';

const folder = folderWith({
  'stars.csv': 'user,repo\na,x\nb,x\nc,x\nb,y\nc,y\nc,z\nd,v\nd,w\ne,w\n',
});

test('run gives sizes by kind, and show --node a community and its top members', async () => {
  const flags = ['--bipartite', 'user,repo', '--analyses', 'degree,communities', '--no-report'];
  const whole = ['--set', 'analyses.communities.resolution=0', '--executors', '1'];
  const { stdout } = await graphjob(['run', 'stars.csv', ...flags, ...whole], { cwd: folder });
  expect(stdout).toMatch(
    /leader +edges +conductance +user +repo +size\n +1 +a +c +6 +0 +3 +3 +6\n/,
  );
  const shown = await graphjob(['show', 'out/stars', '--node', 'a'], { cwd: folder });
  expect(shown.stdout).toMatch(/Community +a: 6 nodes, led by c\n +Top members +c, b, a\n/);
});
