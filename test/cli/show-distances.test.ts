import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { distances } from '../../api/analyses/distances.ts';
import { tracePath } from '../../cli/show/trace-path.ts';
import { runJob } from '../../index.ts';
import { graphjob } from '../support/cli.ts';
import { folderWith } from './manifests.ts';

const names = (length) => Array.from({ length }, (_, at) => `n${at}`);

const folder = folderWith({
  'chain.csv': `source,target\n${names(100)
    .map((id, at) => `${id},n${at + 1}\n`)
    .join('')}x,n0\n`,
  'commits.csv': 'user,repo,length\nc,b,0.5\nb,b,1\nb,a,2\n',
  'names.csv': 'id,name\nn1,\x1b[31mFirst\n',
});

const show = (...args) => graphjob(['show', ...args], { cwd: folder });
const run = (uri, spec, output) =>
  runJob(
    { executors: { count: 1 }, ...spec, output: { uri, report: false, ...output } },
    { folder },
  );

const CHAIN = { edges: { uri: 'chain.csv' }, analyses: { distances: { from: ['n0'] } } };

test('run prints the farthest nodes, and show --node the path', async () => {
  const { stdout, stderr } = await graphjob(
    [
      ...['run', 'chain.csv', '--nodes', 'names.csv', '--label', 'name', '--executors', '1'],
      ...['--analyses', 'distances', '--set', 'analyses.distances.from=["n0"]', '--node-table'],
    ],
    { cwd: folder },
  );
  expect(stderr).toContain('Distances\n');
  expect(stdout).toMatch(
    /Distances +101 nodes reached from 1 origin, the farthest at 100 hops\n +# +id +distance +origin\n +1 +n100 +100 +n0\n/,
  );
  const out = join('out', 'chain');
  expect((await show(out, '--node', 'n2')).stdout).toMatch(
    /distance 2, origin n0\n\nPath +2 hops\n.*\n +0 +n0 +0\n +1 +n1 +\\u001b\[31mFirst +1\n +2 +n2 +2\n$/,
  );
  expect((await show(out, '--node', 'n100')).stdout).toMatch(
    /100 hops, shortened by 81 nodes[^]* n9 +9\n +…\n +91 +n91 [^]* n100 +100\n$/,
  );
  const [{ path }] = JSON.parse((await show(out, '--node', 'n100', '--json')).stdout);
  expect(path.map(({ id }) => id)).toEqual(names(101));
  expect((await show(out, '--node', 'x')).stdout).toBe('x\n  Distances  not reached\n');
});

test('without a table of every node, one that is not listed may be unreached', async () => {
  await run('bare', CHAIN);
  expect(await show('bare', '--node', 'x')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Distances: not reached'),
  });
});

test.each(['csv', 'jsonl', 'parquet'])('a path in %s tells the two kinds apart', async (format) => {
  const bipartite = { source: 'user', target: 'repo' };
  const edges = { uri: 'commits.csv', weight: 'length', bipartite };
  await run(
    format,
    { edges, analyses: { distances: { from: ['c'], weighted: true } } },
    { format },
  );
  const found = JSON.parse((await show(format, '--node', 'a', '--json')).stdout);
  expect(found.find(({ kind }) => kind === 'repo').path).toEqual([
    { id: 'c', kind: 'user', distance: 0 },
    { id: 'b', kind: 'repo', distance: 0.5 },
    { id: 'b', kind: 'user', distance: 1.5 },
    { id: 'a', kind: 'repo', distance: 3.5 },
  ]);
});

describe('tracing a path', () => {
  const chain = (distanceAt) =>
    names(1000).map((id, at) => ({ id, distance: distanceAt(at), parent: at ? `n${at - 1}` : '' }));

  async function trace(rows, mostHeld) {
    let passes = 0;
    const shuffled = rows.map((_, at) => rows[(at * 7) % rows.length]);
    const result = { uri: 'out', rows: () => (passes++, shuffled) };
    const path = await tracePath(result, distances.output, rows.at(-1), mostHeld);
    return { ids: path.map(({ id }) => id), passes };
  }

  test('reads the table once', async () => {
    expect(await trace(chain((at) => at))).toEqual({ ids: names(1000), passes: 1 });
  });

  test('goes a long way with each pass over a table that is too large to hold', async () => {
    const { ids, passes } = await trace(
      chain((at) => at),
      200,
    );
    expect(ids).toEqual(names(1000));
    expect(passes).toBeGreaterThan(4);
    expect(passes).toBeLessThan(12);
    expect(
      (
        await trace(
          chain(() => 0),
          200,
        )
      ).ids,
    ).toEqual(names(1000));
  });

  test.each(['gone', 'n700'])('refuses a table in which a parent became %s', async (parent) => {
    const rows = chain(() => 0);
    rows[500].parent = parent;
    await expect(trace(rows)).rejects.toThrow('breaks at "n500"');
  });
});
