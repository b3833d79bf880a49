import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from '@jest/globals';
import { graphjob, readTable, runToSummary, startGraphjob } from '../support/cli.ts';
import { replyJson, serve } from '../support/loopback.ts';
import { safeEnvironment } from '../support/servers.ts';
import { describeWithSharedData, sharedData } from '../support/shared-data.ts';
import { folderWith, CRON, JOB } from './manifests.ts';

const inCheckout = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const QUICK = ['--executors', '1', '--no-report'];

test('a bare edge list needs no flags, and is not overwritten without one', async () => {
  const cwd = folderWith({ 'follows.csv': 'a,b\n' });
  const { code, stdout, stderr } = await graphjob(['run', 'follows.csv', '--no-header'], { cwd });
  expect(code).toBe(0);
  expect(stdout).toMatch(/2 nodes, 1 edge, directed\n[^]*1 +b +0.6491\n +2 +a +0.3509\n/);
  expect(stdout).toContain('read as column 1 -> column 2; first: a -> b\n');
  expect(stdout).toMatch(/Report +out\/follows\/report.html\n/);
  expect(stdout + stderr).not.toMatch(/[^ -~\n]/);
  expect(readTable(join(cwd, 'out/follows'), 'pagerank').map(({ id }) => id)).toEqual(['b', 'a']);

  const again = await graphjob(['run', 'follows.csv', ...QUICK], { cwd });
  expect(again).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('--overwrite'),
  });
});

test('paths are relative to the manifest, and --json prints summary.json alone', async () => {
  const folder = folderWith({ job: `${JOB}  executors: { count: 3 }\n`, 'edges.csv': '1,2\n' });
  const summary = await runToSummary([join(folder, 'job'), '--no-report']);
  expect(summary).toEqual(JSON.parse(readFileSync(join(folder, 'results/summary.json'), 'utf8')));
  expect(summary).toMatchObject({ name: 'follows', executors: 3 });
});

test('documents run in order, each into its own folder, and a schedule runs once', async () => {
  const cwd = folderWith({ 'edges.csv': '1,2\n' });
  const input = [JOB, 'apiVersion: v1\nkind: Namespace\nmetadata: { name: a }\n', CRON].join(
    '---\n',
  );
  const { code, stdout, stderr } = await graphjob(['run', '-', '-o', 'all', ...QUICK], {
    cwd,
    input,
  });
  expect([code, stderr]).toEqual([0, expect.stringContaining('Skipping Namespace a')]);
  expect(stdout.match(/^Results.*/gm)).toEqual([
    expect.stringMatching(/ all\/follows$/),
    expect.stringMatching(/ all\/nightly\/\d{4}-\d\d-\d\dT[\d-]+Z$/),
  ]);
});

test('a bad row exits 2 with its remedy as a flag, and leaves nothing behind', async () => {
  const cwd = folderWith({ 'edges.csv': '1,2\n3,4\n\x1b[2J,\n5,6\n' });
  const env = { ...process.env, TMPDIR: join(cwd, 'tmp'), NODE_DISABLE_COMPILE_CACHE: '1' };
  mkdirSync(env.TMPDIR);
  const { code, stderr } = await graphjob(['run', 'edges.csv', '--executors', '2'], { cwd, env });
  expect(code).toBe(2);
  expect(stderr).toMatch(/edges.csv\D+3\b[^]*--on-bad-row/);
  expect(stderr).not.toContain('\x1b');
  const entries = readdirSync(cwd, { recursive: true, withFileTypes: true });
  expect(entries.filter((entry) => entry.isFile()).map(({ name }) => name)).toEqual(['edges.csv']);
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test('--dry-run describes the input and writes nothing', async () => {
  const cwd = folderWith({ 'a.csv': '1;2\n', 'b.csv': '3;44\n' });
  const plan = await runToSummary(['*.csv', '--dry-run'], { cwd });
  expect(plan.edges).toMatchObject({ files: 2, bytes: 9, detected: { delimiter: 'semicolon' } });
  expect(readdirSync(cwd)).toEqual(['a.csv', 'b.csv']);
});

test("--dry-run shows a query's bytes, and exits 2 above maximumBytesBilled", async () => {
  const statistics = { query: { totalBytesProcessed: `${3 * 2 ** 30}` } };
  const bigQuery = await serve((_, response) => replyJson(response, 200, { statistics }));
  const safe = await safeEnvironment({ bigQuery });
  const source = 'bigquery: { query: SELECT 1, maximumBytesBilled: "1000" }';
  const input = JOB.replace('uri: edges.csv', source);
  const ended = await graphjob(['run', '-', '--dry-run'], { input, env: safe.env });
  await Promise.all([bigQuery.stop(), safe.stop()]);
  expect(ended).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('would scan 3.0 GiB (3,221,225,472 bytes)'),
    stderr: expect.stringContaining('maximumBytesBilled is 1000'),
  });
  expect(safe.strays).toEqual([]);
});

test.each([
  [['run', 'job.yaml', '--overwite'], /Did you mean --overwrite/],
  [['run', 'a.csv', 'b.csv'], /put the glob in quotes/],
  [['run', 'missing.yaml'], /cannot read missing.yaml: there is no such file/],
  [['run', 'job.yaml', '--port', '80'], /for a RepoStream/],
  [['validate', 'job.yaml', 'bad.yaml'], /bad.yaml:9: spec.outptu: .*did you mean output/],
])('%j exits 2', async (args, message) => {
  const cwd = folderWith({ 'job.yaml': JOB, 'bad.yaml': JOB.replace('output', 'outptu') });
  expect(await graphjob(args, { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

test('the sample runs', async () => {
  const output = folderWith({});
  const summary = await runToSummary([
    inCheckout('examples/sample/job.yaml'),
    '-o',
    output,
    ...QUICK,
  ]);
  const lines = readFileSync(inCheckout('examples/sample/dependencies.csv'), 'utf8')
    .trim()
    .split('\n');
  expect(summary).toMatchObject({ graph: { edges: lines.length - 2 }, warnings: [] });
});

describeWithSharedData('wiki-Vote', () => {
  test('shows 4037 first, and 24 components', async () => {
    const args = [sharedData('real/wiki-Vote.txt.gz'), '--executors', '3', '-o', folderWith({})];
    const { stdout } = await graphjob(['run', ...args, '--no-report']);
    expect(stdout).toMatch(/7,115 nodes, 103,689 edges[^]* 1 +4037 +0.004607\n[^]*24 components/);
  });
});

describe('a run that is cut short', () => {
  const ROUNDS = 400;
  const args = [
    'run',
    'edges.csv',
    '--analyses',
    'pageRank',
    '--iterations',
    `${ROUNDS}`,
    '--no-report',
    '--json',
  ];

  const processes = () =>
    execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' })
      .trim()
      .split('\n')
      .map((line) => line.trim().split(/\s+/))
      .filter(([, , state]) => !state.startsWith('Z'))
      .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
  const descendants = (ancestor, all = processes()) =>
    all
      .filter(({ parent }) => parent === ancestor)
      .flatMap(({ pid }) => [pid, ...descendants(pid, all)]);
  const alive = (pids) => processes().filter(({ pid }) => pids.includes(pid));

  async function startRounds(options) {
    const cwd = folderWith({ 'edges.csv': '1,2\n2,3\n3,1\n2,2\n' });
    const run = startGraphjob([...args, '--executors', '2'], { cwd, ...options });
    await run.untilStderr(/^PageRank/m);
    return { ...run, cwd, family: descendants(run.child.pid) };
  }

  function expectRanks(cwd) {
    const scores = readTable(join(cwd, 'out/edges'), 'pagerank').map(({ score }) =>
      Number(score).toFixed(6),
    );
    expect(scores).toEqual(['0.480056', '0.265920', '0.254024']);
  }

  test('by Ctrl-C resumes, with the executors that it began with', async () => {
    const { child, ended, cwd, family } = await startRounds();
    child.kill('SIGINT');
    expect(await ended).toMatchObject({
      signal: 'SIGINT',
      stderr: expect.stringContaining('resume'),
    });
    expect(alive(family)).toEqual([]);
    expect(existsSync(join(cwd, 'out/edges/summary.json'))).toBe(false);

    const { stdout } = await graphjob([...args, '--executors', '1'], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({ executors: 2, pageRank: { iterations: ROUNDS } });
    expectRanks(cwd);
  });

  test('in one executor replaces it', async () => {
    const { ended, cwd, family } = await startRounds();
    process.kill(family[0], 'SIGKILL');
    expect(await ended).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/Restarting executor \d/),
    });
    expectRanks(cwd);
  });

  test.each(['SIGTERM', 'SIGKILL'])(
    'by %s, after a hand-over from an older Node, leaves no process',
    async (signal) => {
      const older = folderWith({
        'older.cjs': `if (!process.send) {
        Object.defineProperty(process.versions, 'node', { value: '20.15.0' });
        process.execPath = '/older/node';
      }`,
      });
      const env = { ...process.env, NODE_OPTIONS: `--require ${join(older, 'older.cjs')}` };
      const { child, ended, cwd, family } = await startRounds({ env });
      expect(family).toHaveLength(3);
      child.kill(signal);
      expect(await ended).toMatchObject({ signal });
      expect(alive(family.slice(1))).toEqual([]);
      expect(existsSync(join(cwd, 'out/edges/summary.json'))).toBe(false);
    },
  );

  test('by SIGKILL takes its executors with it', async () => {
    const { child, cwd, family } = await startRounds();
    child.kill('SIGKILL');
    while (alive(family).length > 0) await sleep(50);
    expect(existsSync(join(cwd, 'out/edges/summary.json'))).toBe(false);
  });
});
