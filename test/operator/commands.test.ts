// The commands that pods run, as processes, with the environment that the controller gives them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { runVariables } from '../../operator/graph-job/job.ts';
import { bestSummary, latestProgress } from '../../operator/graph-job/reports.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { graphJob, UID } from './support/builders.ts';
import { eventually } from './support/eventually.ts';

const LAUNCHER = fileURLToPath(new URL('../../bin/graphjob.js', import.meta.url));

function start(args, env) {
  const child = spawn(process.execPath, [LAUNCHER, ...args], { env });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
  return { child, log: () => log, ended: once(child, 'close').then(([code]) => ({ code, log })) };
}

function podFor(edges, count = 1) {
  const folder = tempFolder();
  const output = join(folder, 'out');
  writeFileSync(join(folder, 'edges.csv'), edges);
  const spec = {
    edges: { uri: join(folder, 'edges.csv') },
    output: { uri: output },
    executors: { count },
  };
  const variables = runVariables(graphJob({ spec })).map(({ name, value }) => [name, value]);
  return { output, env: { ...Object.fromEntries(variables), JOB_COMPLETION_INDEX: '0' } };
}

test("the controller can read progress and the summary from an executor's log", async () => {
  const { output, env } = podFor('source,target\na,b\nc,b\n');
  const { code, log } = await start(['executor'], env).ended;
  expect({ code, log }).toMatchObject({ code: 0 });
  const { runId, graph, pageRank } = JSON.parse(readFileSync(join(output, 'summary.json'), 'utf8'));
  expect([runId, pageRank.top[0].id]).toEqual([UID, 'b']);
  expect(bestSummary(log, undefined, [''])).toMatchObject({ graph, pageRank });
  const fetched = await start(['summary'], env).ended;
  expect(bestSummary(fetched.log, undefined, [''])).toMatchObject({ graph, pageRank });
  expect(latestProgress(undefined, log).stage).toMatch(/write|report/);
});

test('a bad row ends an executor with code 2', async () => {
  const { env } = podFor('source,target\na,b\nc,\n');
  expect(await start(['executor'], env).ended).toEqual({
    code: 2,
    log: expect.stringMatching(/"failed".*edges\.csv/),
  });
});

test('SIGTERM ends an executor with code 143, and cleanup removes what it left', async () => {
  const { output, env } = podFor('source,target\na,b\n', 2);
  const files = () =>
    existsSync(output)
      ? readdirSync(output, { recursive: true, withFileTypes: true }).filter((entry) =>
          entry.isFile(),
        )
      : [];
  const executor = start(['executor'], env);
  await eventually(() => expect(executor.log()).toContain('"scan"'));
  executor.child.kill('SIGTERM');
  expect((await executor.ended).code).toBe(143);
  expect(files()).not.toEqual([]);
  expect((await start(['cleanup'], env).ended).code).toBe(0);
  expect(files()).toEqual([]);
});

test('outside a pod, executor says what to use instead', async () => {
  expect(await start(['executor'], {}).ended).toEqual({
    code: 2,
    log: expect.stringContaining('graphjob run'),
  });
});

test.each([
  [[], 'No cluster is configured'],
  [['--executor-defaults={"labels":{"a":1}}'], 'executorDefaults.labels.a'],
  [['--renew-seconds=15'], 'two replicas could lead'],
])('with %j and a kubeconfig that names no cluster, operator says: %s', async (flags, message) => {
  const KUBECONFIG = join(tempFolder(), 'config');
  writeFileSync(
    KUBECONFIG,
    '{ apiVersion: v1, kind: Config, clusters: [], contexts: [], users: [] }',
  );
  const args = ['operator', '--image', 'graphjob', '--lease-namespace', 'team', ...flags];
  expect(await start(args, { KUBECONFIG }).ended).toEqual({
    code: 2,
    log: expect.stringContaining(message),
  });
});
