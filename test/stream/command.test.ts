import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { streamLogLineSchema } from '../../api/stream-status.ts';
import { startGraphjob } from '../support/cli.ts';
import { watchFlushes } from '../support/flushes.ts';
import { startGitHub } from '../support/github-server.ts';
import { freePort } from '../support/loopback.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { TOKEN, windowFiles } from './simulation.ts';

let github, folder, manifest;
const children = [];

beforeEach(async () => {
  github = await startGitHub({ token: TOKEN, perMinute: 6000 });
  folder = tempFolder();
  manifest = {
    apiVersion: 'graphjob.io/v1alpha1',
    kind: 'RepoStream',
    metadata: { name: 'languages' },
    spec: {
      languages: ['Go'],
      pollSeconds: 1,
      windowSeconds: 1,
      topWords: 20,
      github: { apiUrl: github.url },
      output: { uri: folder },
    },
  };
  // The same repository every second, so that it is found however slowly the command starts.
  const description = `\u001b]0;title\u0007 ${Array.from('abcdefghijkl', (c) => `word${c}`)}`;
  for (let second = 0; second < 120; second++) {
    github.push({ id: 1, language: 'Go', stars: 7, description, atMs: Date.now() + second * 1000 });
  }
});

afterEach(() => {
  for (const child of children.splice(0)) child.kill('SIGKILL');
  return github.stop();
});

function start(args, env) {
  const started = startGraphjob(args, { env: { GITHUB_TOKEN: `${TOKEN}\n`, ...env } });
  children.push(started.child);
  return started;
}

function run(flags, env) {
  writeFileSync(join(folder, 'stream.yaml'), JSON.stringify(manifest));
  return start(['run', join(folder, 'stream.yaml'), ...flags], env);
}

async function dashboardOf({ untilStderr }) {
  return (await untilStderr(/Dashboard: (\S+)\n/))[1];
}

/** The figures once a window after `number` has closed with a repository in it. */
async function statsAfter(url, number = 0) {
  for (let tries = 0; tries < 600; tries++) {
    const stats = await fetch(`${url}api/stats`).then(
      (response) => response.json(),
      () => ({}),
    );
    if (stats.window?.number > number && stats.languages[0].repositories > 0) return stats;
    await delay(100);
  }
  throw new Error(`No window closed at ${url}`);
}

describe('graphjob run', () => {
  test('prints windows, serves them on loopback, and resumes after a kill', async () => {
    const first = run(['--port', '0']);
    const url = await dashboardOf(first);
    const before = await statsAfter(url);
    const [foreign] = await once(get(url, { headers: { host: 'example.org' } }), 'response');
    first.child.kill('SIGKILL');
    const { stdout, stderr } = await first.ended;

    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(foreign.resume().statusCode).toBe(403);
    expect(before.languages).toMatchObject([{ language: 'Go', repositories: 1, averageStars: 7 }]);
    expect(stdout).toMatch(/language +repositories +pushed +average stars +top words\n +Go +1 +/);
    expect(stdout + stderr).not.toContain('\u001b');

    const flushes = watchFlushes(folder);
    const second = run(['--port', '0', '--json'], flushes.env);
    const after = await statsAfter(await dashboardOf(second), windowFiles(folder).length + 1);
    second.child.kill('SIGINT');
    const ended = await second.ended;

    expect(ended).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/Resuming after window/),
    });
    expect(after.languages[0]).toMatchObject({ repositories: 1, since: before.languages[0].since });
    const files = windowFiles(folder);
    expect(files.map(({ window }) => window.number)).toEqual(files.map((_, at) => at + 1));
    expect(flushes.durableBefore()).toEqual(
      expect.arrayContaining([/^state\//, /^windows\//].map((key) => expect.stringMatching(key))),
    );
    const lines = ended.stdout.trim().split('\n');
    expect(JSON.parse(lines.at(-1)).languages).toEqual(files.at(-1).languages);
    expect(JSON.stringify([stdout, stderr, ended, after, files])).not.toContain(TOKEN);
  });

  function runTwo() {
    const other = { ...manifest, metadata: { name: 'other' } };
    const text = [manifest, other].map((stream) => JSON.stringify(stream)).join('\n---\n');
    writeFileSync(join(folder, 'two.yaml'), text);
    return start(['run', join(folder, 'two.yaml'), '--port', '0']);
  }

  test('exits 2 for a bad token, a port in use or two streams, and runs as advised', async () => {
    const refusal = (message) => ({ code: 2, stderr: expect.stringMatching(message) });
    expect(await run(['--port', '0'], { GITHUB_TOKEN: 'ghp_expired' }).ended).toMatchObject(
      refusal(/token is bad.*valid one in GITHUB_TOKEN/),
    );
    expect(await run(['--port', `${github.port}`]).ended).toMatchObject(
      refusal(/EADDRINUSE.*another --port/),
    );
    expect(await runTwo().ended).toMatchObject(refusal(/put each in a file of its own/));
    const { languages } = await statsAfter(await dashboardOf(run(['--port', '0'])));
    expect(languages).toMatchObject([{ repositories: 1 }]);
  });

  test('polls that need GITHUB_TOKEN are warned of until it is set', async () => {
    manifest.spec = { ...manifest.spec, pollSeconds: 3, windowSeconds: 3 };
    async function greeting(env) {
      const { child, ended, untilStderr } = run(['--port', '0'], env);
      await untilStderr(/The next window closes/);
      child.kill('SIGINT');
      return (await ended).stderr;
    }
    expect(await greeting({ GITHUB_TOKEN: '' })).toContain('With GITHUB_TOKEN set it allows 30');
    expect(await greeting()).not.toContain('warning');
  });
});

describe('graphjob stream', () => {
  const startPod = (port, env) =>
    start(['stream', '--host', '127.0.0.1', '--port', `${port}`], {
      GRAPHJOB_STREAM: JSON.stringify(manifest),
      ...env,
    });
  const eventsIn = (log) =>
    log
      .trim()
      .split('\n')
      .flatMap((line) => streamLogLineSchema.safeParse(JSON.parse(line)).data ?? []);

  test('logs bounded reports, is healthy, and stops on SIGTERM while GitHub is silent', async () => {
    const port = await freePort();
    const pod = startPod(port);
    const url = `http://127.0.0.1:${port}/`;
    await statsAfter(url);
    await new Promise((asked) => github.intercept(() => (asked(), 'handled')));
    const health = await fetch(`${url}healthz`);
    pod.child.kill('SIGTERM');
    const { code, stdout } = await pod.ended;

    expect([health.status, code]).toEqual([200, 0]);
    const { report } = eventsIn(stdout).at(-1);
    expect(report).toMatchObject({ languages: [{ repositories: 1 }], problems: [] });
    expect(report.languages[0].topWords).toHaveLength(10);
    expect(stdout).not.toContain(TOKEN);
  });

  test.each([
    [{ GITHUB_TOKEN: 'ghp_expired' }, /token is bad/],
    [{ GRAPHJOB_STREAM: '' }, /GRAPHJOB_STREAM must hold a RepoStream/],
  ])('logs why it fails with %j', async (env, message) => {
    const { code, stdout } = await startPod(0, env).ended;
    const failed = { event: 'failed', exitCode: 2, message: expect.stringMatching(message) };
    expect(eventsIn(stdout).at(-1)).toEqual(failed);
    expect(code).toBe(2);
  });
});
