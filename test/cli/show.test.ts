import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { findNode } from '../../cli/show/find-node.ts';
import { InputError, readResult, runJob } from '../../index.ts';
import { graphjob } from '../support/cli.ts';
import { folderWith } from './manifests.ts';

const HOSTILE = '\x1b]0;title\x07';

const folder = folderWith({
  'edges.csv': `source,target\n=1+1,007\n7,007\n007,hub\n7,hub\n${HOSTILE},hub\nx,y\n`,
  'nodes.csv': 'id,name\nhub,The Hub\n',
  'commits.csv': 'user,repo\nsame,same\nuser-17,same\n',
});

const run = (name, spec, output) =>
  runJob(
    { executors: { count: 1 }, ...spec, output: { uri: name, report: false, ...output } },
    { folder },
  );

const FOLLOWS = {
  edges: { uri: 'edges.csv' },
  nodes: { uri: 'nodes.csv', label: 'name' },
  analyses: { pageRank: {}, degree: {}, components: {}, recommendations: { topK: 2 } },
};

async function allRows(uri, table) {
  return Array.fromAsync((await readResult(uri)).rows(table));
}

beforeAll(async () => {
  await Promise.all(['csv', 'jsonl', 'parquet'].map((format) => run(format, FOLLOWS, { format })));
});

test.each(['csv', 'jsonl', 'parquet'])(
  'a node is found in %s, also behind an apostrophe',
  async (format) => {
    const result = await readResult(join(folder, format));
    expect(await findNode(result, '=1+1')).toMatchObject([
      {
        degree: { in_degree: 0, out_degree: 1 },
        components: [{ size: 5, leader: 'hub' }],
        recommendations: [
          { recommended: 'hub', recommended_label: 'The Hub', hops: 2 },
          { recommended: '007', hops: 1 },
        ],
      },
    ]);
    expect(await findNode(result, '7')).toMatchObject([{ degree: { id: '7', out_degree: 2 } }]);
    await expect(findNode(result, '07')).rejects.toThrow('there is no node "07"');
    expect(await allRows(result.uri, 'pagerank')).toEqual(
      await allRows(join(folder, 'csv'), 'pagerank'),
    );
  },
);

test('--json lists components and recommendations even when they did not run', async () => {
  await run('degree', { edges: FOLLOWS.edges, analyses: { degree: {} } });
  const { stdout } = await graphjob(['show', join(folder, 'degree'), '--node', 'hub', '--json']);
  const degree = { rank: 1, id: 'hub', in_degree: 3, out_degree: 0 };
  expect(JSON.parse(stdout)).toEqual([{ id: 'hub', degree, components: [], recommendations: [] }]);
});

test('an id of both kinds is two nodes', async () => {
  const edges = { uri: 'commits.csv', bipartite: { source: 'user', target: 'repo' } };
  await run('kinds', { edges, analyses: { degree: {}, components: {} } });
  const found = await findNode(await readResult(join(folder, 'kinds')), 'same');
  const facts = found.map(({ kind, degree, components }) => [
    kind,
    degree.in_degree,
    components[0].size,
  ]);
  expect(facts.sort()).toEqual([
    ['repo', 2, 3],
    ['user', 1, 3],
  ]);
});

test('show prints a result that has been moved, with no raw control character', async () => {
  const moved = folderWith({});
  cpSync(join(folder, 'csv'), moved, { recursive: true });
  const { code, stdout } = await graphjob(['show', join(moved, 'summary.json')]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/1 +hub +The Hub[^]*2 components/);
  expect(stdout).toContain('\\u001b]0;title\\u0007');
  expect(stdout).not.toContain('\x1b');
  expect(stdout).toContain(moved);
});

test('show --node prints rank, component and recommendations', async () => {
  const { stdout } = await graphjob(['show', join(folder, 'csv'), '--node', '007']);
  expect(stdout).toMatch(
    /PageRank +rank 2 of 7[^]*2 in, 1 out[^]*5 nodes, led by The Hub[^]*1 +hub +The Hub +1 /,
  );
});

describe('show --open', () => {
  test('says when there is no report', async () => {
    const ended = await graphjob(['show', join(folder, 'csv'), '--open']);
    expect(ended).toMatchObject({ code: 2, stderr: expect.stringContaining('has no report') });
  });

  // Elsewhere, the system's opener would start a real browser.
  (process.platform === 'linux' ? test : test.skip)('hands the report to the browser', async () => {
    await run('report', FOLLOWS, { report: true });
    const browser = join(folder, 'browser');
    writeFileSync(browser, `#!/bin/sh\necho "$1" > '${browser}.log'\n`, { mode: 0o755 });
    const env = { PATH: process.env.PATH, BROWSER: browser };
    expect(await graphjob(['show', join(folder, 'report'), '--open'], { env })).toMatchObject({
      code: 0,
    });
    expect(readFileSync(`${browser}.log`, 'utf8')).toContain(join(folder, 'report/report.html'));
  });
});

describe('a damaged result is named', () => {
  const PART = 'pagerank/part-00000.csv';
  const edit = (change) => (path) => writeFileSync(path, change(readFileSync(path, 'utf8')));

  test.each([
    ['summary.json', /summary.json does not exist/, rmSync],
    ['summary.json', /is not JSON/, edit((text) => text.slice(0, 50))],
    ['summary.json', /is not a GraphJob summary/, edit(() => '{}')],
    ['summary.json', /newer graphjob/, edit(() => '{"formatVersion":2}')],
    [
      'summary.json',
      /outside the result/,
      edit((text) => text.replace(PART, 'pagerank/part-/../../../x')),
    ],
    [PART, /part-00000.csv does not exist/, rmSync],
    [PART, /part-00000.csv is damaged/, edit((text) => text.slice(0, -3))],
    [PART, /has 0 bytes, but \d+ were written/, edit(() => '')],
    [PART, /is damaged: its checksum is wrong/, edit((text) => text.replace('\n1,', '\n9,'))],
    [
      'summary.json',
      /has 7 rows, but 6 were written/,
      edit((text) => text.replace(/("pagerank": {\s+"rows": )7/, '$16')),
    ],
  ])('%s: %s', async (file, message, damage) => {
    const copy = folderWith({});
    cpSync(join(folder, 'csv'), copy, { recursive: true });
    damage(join(copy, file));
    const error = await allRows(copy, 'pagerank').catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

test('runJob refuses a wrong field, and stops on a signal', async () => {
  await expect(run('wrong', FOLLOWS, { tpo: 1 })).rejects.toThrow('spec.output.tpo: unknown field');
  const stop = new AbortController();
  const spec = {
    ...FOLLOWS,
    analyses: { pageRank: { iterations: 10_000 } },
    output: { uri: 'stopped' },
  };
  const onEvent = () => stop.abort('enough');
  await expect(runJob(spec, { folder, signal: stop.signal, onEvent })).rejects.toBe('enough');
});

test('a column of nodes named kind does not make a second node', async () => {
  writeFileSync(join(folder, 'kinds.csv'), 'id,kind\nhub,big\n');
  await run('one-kind', { ...FOLLOWS, nodes: { uri: 'kinds.csv', columns: ['kind'] } });
  expect(await findNode(await readResult(join(folder, 'one-kind')), 'hub')).toHaveLength(1);
});
