// Each manifest or command is refused, and then accepted once the advice is followed.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from '@jest/globals';
import { generateGraph } from '../../cli/generate/generate.ts';
import { readManifestFile } from '../../cli/manifest/manifest-file.ts';
import { parseManifest } from '../../cli/manifest/read-manifest.ts';
import { parseMemory } from '../../cli/run/memory-limit.ts';
import { createStorage } from '../../storage/storage.ts';
import { graphjob, LAUNCHER } from '../support/cli.ts';
import { replyJson, serve } from '../support/loopback.ts';
import { safeEnvironment } from '../support/servers.ts';
import { folderWith, JOB, parse, withEdges, withPageRank } from './manifests.ts';

const ALIASES = Array.from({ length: 102 }, (_, at) => `k${at}: ${at ? '*v' : '&v x'}`).join(', ');

const withUri = (uri) => JOB.replace('edges.csv', uri);

/** The advice, the manifest, and the text in it to replace. */
test.each([
  ['did you mean weight', withEdges('wieght: 3'), 'wieght', 'weight'],
  ['did you mean skip', withEdges('onBadRow: skipp'), 'skipp', 'skip'],
  ['use .*degree', JOB.replace('pageRank', 'wizardry'), 'wizardry', 'degree'],
  ['put text in quotes', withEdges('source: y'), ': y', ': "y"'],
  ['remove the quotes', withPageRank('damping: "0.5"'), '"0.5"', '0.5'],
  ['write \\["a"\\]', withPageRank('track: a'), 'track: a', 'track: ["a"]'],
  ['put the id in quotes', withPageRank('track: [010]'), '010', '"010"'],
  ['write pageRank: {}', JOB.replace(' {}', ''), 'pageRank:', 'pageRank: {}'],
  ['put it in quotes', withUri('*.csv'), '*.csv', '"*.csv"'],
  ['with forward slashes', withUri('"C:\\data"'), '\\', '/'],
  ['or in single quotes', withUri('"C:\\data"'), '"', "'"],
  ['quote a value that holds', withUri('a: b'), 'a: b', '"a: b"'],
  ['indent with spaces', JOB.replace('    uri: edges', '\turi: edges'), '\t', '    '],
  ['remove the ``` lines', `\`\`\`yaml\n${JOB}\`\`\`\n`, /```.*\n/g, ''],
  ['type a plain one', JOB.replace(': ', ':\u00a0'), '\u00a0', ' '],
  ['a comment starts with #', `// mine\n${JOB}`, '//', '#'],
  ['write the values out', JOB.replace('follows', `follows, labels: { ${ALIASES} }`), '*v', 'x'],
])('a manifest: %s', (advice, text, from, to) => {
  expect(() => parse(text)).toThrow(RegExp(advice));
  expect(parse(text.replaceAll(from, to)).resources).toHaveLength(1);
});

test.each([
  ['save the manifest as UTF-8', 'latin1.yaml'],
  ['name the manifest in it', ''],
  ['keep data in files that the manifest names', 'large.yaml'],
])('a manifest file: %s', async (advice, name) => {
  const text = `# café\n${JOB}`;
  const folder = folderWith({
    'job.yaml': text,
    'latin1.yaml': Buffer.from(text, 'latin1'),
    'large.yaml': text.replace('uri: edges.csv', `text: "${'a,b\\n'.repeat(2 ** 18)}"`),
  });
  const read = async (file) =>
    parseManifest(await readManifestFile(join(folder, file), createStorage()));
  await expect(read(name)).rejects.toThrow(advice);
  expect((await read('job.yaml')).resources).toHaveLength(1);
});

test('a manifest of too many values is read once it is split', () => {
  const labels = Array.from({ length: 100 }, (_, at) => `k${at}: x`);
  const jobs = Array.from({ length: 130 }, (_, at) =>
    JOB.replace('follows', `job-${at}, labels: { ${labels.join(', ')} }`).replace(
      'results',
      `r${at}`,
    ),
  );
  expect(() => parse(jobs.join('---\n'))).toThrow('split the file');
  expect(parse(jobs.slice(65).join('---\n')).resources).toHaveLength(65);
});

test.each([
  ['end the name in .txt', { name: 'graph.xlsx' }, { name: 'graph.txt' }],
  ['choose another name', { name: 'mine.csv' }, { name: 'other.csv' }],
  ['pass --overwrite', { name: 'mine.csv' }, { overwrite: true }],
  ['raise --nodes', { nodes: 3 }, { nodes: 100 }],
  ['lower --edges', { nodes: 3 }, { edges: 2 }],
  ['needs 11 nodes; raise --nodes', { shape: 'hub', nodes: 3 }, { nodes: 11 }],
  ['or leave it out', { shape: 'hub', nodes: 3 }, { nodes: undefined }],
  ['lower --nodes', { ids: 'text', nodes: 2 ** 25 + 1 }, { nodes: 100 }],
  ['pass --ids uuid', { ids: 'text', nodes: 2 ** 25 + 1 }, { ids: 'uuid' }],
])('generate: %s', async (advice, fault, change) => {
  const folder = folderWith({ 'mine.csv': 'mine' });
  const generate = ({ name = 'graph.csv', ...options }) =>
    generateGraph(join(folder, name), { shape: 'rmat', nodes: 50, edges: 10, seed: 1, ...options });
  await expect(generate(fault)).rejects.toThrow(advice);
  expect(await generate({ ...fault, ...change })).toBe(change.edges ?? 10);
});

test('--memory takes the sizes that it gives as examples', () => {
  expect(() => parseMemory('lots')).toThrow('such as 512Mi or 2Gi');
  expect(['512Mi', '2Gi'].map(parseMemory)).toEqual([2 ** 29, 2 ** 31]);
});

const refusal = (advice) => ({ code: 2, stderr: expect.stringContaining(advice) });

// Elsewhere, the system's opener would start a real browser.
(process.platform === 'linux' ? test : test.skip)(
  'a result gets the report that it lacks',
  async () => {
    const cwd = folderWith({ 'edges.csv': 'a,b\n', 'job.yaml': JOB });
    const options = { cwd, env: { PATH: process.env.PATH, BROWSER: 'true' } };
    const run = (flag) => graphjob(['run', 'job.yaml', '--executors', '1', flag], options);
    const show = () => graphjob(['show', 'results', '--open'], options);
    await run('--no-report');
    expect(await show()).toMatchObject(refusal('again with --overwrite, and without'));
    await run('--overwrite');
    expect(await show()).toMatchObject({ code: 0 });
  },
);

test('a dry run that is over its budget passes with a narrower query or a higher limit', async () => {
  const bigQuery = await serve(({ body }, response) => {
    const totalBytesProcessed = body.includes('WHERE') ? '1000' : '2000';
    const statistics = { totalBytesProcessed, query: { statementType: 'SELECT' } };
    replyJson(response, 200, { statistics });
  });
  const { env, stop } = await safeEnvironment({ bigQuery });
  const dryRun = (query, limit) => {
    const source = `bigquery: { project: p, query: ${query}, maximumBytesBilled: "${limit}" }`;
    return graphjob(['run', '-', '--dry-run'], {
      input: JOB.replace('uri: edges.csv', source),
      env,
    });
  };
  const ended = await Promise.all([
    dryRun('SELECT * FROM t', 1000),
    dryRun('SELECT * FROM t WHERE recent', 1000),
    dryRun('SELECT * FROM t', 2000),
  ]);
  await Promise.all([bigQuery.stop(), stop()]);
  const passed = { code: 0 };
  expect(ended).toMatchObject([refusal('narrow the query or raise the limit'), passed, passed]);
});

(process.platform === 'win32' ? test.skip : test)(
  'a file that is too large is written under a higher ulimit -f',
  async () => {
    const edges = Array.from({ length: 2000 }, (_, at) => `${at},${at + 1}\n`).join('');
    const cwd = folderWith({ 'edges.csv': edges, 'job.yaml': JOB });
    const command = [process.execPath, LAUNCHER, 'run', 'job.yaml', '--executors', '1', '--json'];
    const runUnder = (blocks) =>
      promisify(execFile)('sh', ['-c', `ulimit -f ${blocks} && exec "$@"`, 'sh', ...command], {
        cwd,
      });
    await expect(runUnder(16)).rejects.toThrow('raise `ulimit -f`');
    expect(JSON.parse((await runUnder(100_000)).stdout).graph.edges).toBe(2000);
  },
);
