// What GitOps tools see, and the commands that start a run by hand.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@jest/globals';
import { parse } from 'yaml';
import { tempFolder } from '../support/temp-folder.ts';
import { capture } from './harness/commands.ts';
import { until } from './harness/until.ts';
import { storageEnv } from './support/bucket.ts';
import { generatedEdges } from './support/graphs.ts';
import { SMALL_POD, TestJob, conditionOf, specFor, submit } from './support/job.ts';
import { provideVolume } from './support/node.ts';
import { scenario } from './support/scenario.ts';

const CHECKS = parse(readFileSync('helm/argocd-health.yaml', 'utf8')).data;

function toLua(value) {
  if (typeof value === 'string')
    return `"${[...Buffer.from(value)].map((byte) => `\\${byte}`).join('')}"`;
  if (value === null || typeof value !== 'object') return String(value ?? 'nil');
  const entries = Array.isArray(value)
    ? value.map(toLua)
    : Object.entries(value).map(([key, item]) => `[${toLua(key)}] = ${toLua(item)}`);
  return `{${entries.join(', ')}}`;
}

/** Argo CD runs Lua 5.1, with the resource as `obj`. */
async function argoHealth(resource) {
  const check = CHECKS[`resource.customizations.health.graphjob.io_${resource.kind}`];
  const input = `obj = ${toLua(resource)}\nio.write((function()\n${check}\nend)().status)`;
  return capture(['lua5.1', '-'], { input });
}

/** Installs a chart that holds one resource, named `it`. */
function installAndWait({ api }, kind, spec) {
  const chart = tempFolder();
  mkdirSync(join(chart, 'templates'));
  writeFileSync(join(chart, 'Chart.yaml'), 'apiVersion: v2\nname: it\nversion: 1.0.0\n');
  const resource = { apiVersion: 'graphjob.io/v1alpha1', kind, metadata: { name: 'it' }, spec };
  writeFileSync(join(chart, 'resource.json'), JSON.stringify(resource));
  writeFileSync(join(chart, 'templates/it.yaml'), '{{ .Files.Get "resource.json" }}');
  return capture([
    'helm',
    'install',
    'it',
    chart,
    `--namespace=${api.namespace}`,
    '--wait',
    '--timeout=4m',
  ]);
}

scenario('helm --wait returns once a job has succeeded', async (world) => {
  await world.bucket.write('edges', generatedEdges());
  await installAndWait(world, 'GraphJob', specFor(world));
  const job = await world.api.get('GraphJob', 'it');
  expect(job.status.phase).toBe('Succeeded');
  expect(await argoHealth(job)).toBe('Healthy');
  const edited = { ...job, metadata: { generation: job.metadata.generation + 1 } };
  expect(await argoHealth(edited)).toBe('Progressing');
});

scenario('helm --wait fails with a job, and one command retries it', async (world) => {
  const { api, bucket, kubectl } = world;
  await expect(installAndWait(world, 'GraphJob', specFor(world))).rejects.toThrow(/Failed/);
  const failed = await api.get('GraphJob', 'it');
  expect(conditionOf(failed.status, 'Stalled')).toMatchObject({
    status: 'True',
    reason: 'InvalidInput',
  });
  expect(await argoHealth(failed)).toBe('Degraded');

  await bucket.write('edges', generatedEdges());
  await kubectl(['annotate', 'graphjob/it', 'graphjob.io/retry=1']);

  await until(async () => expect((await api.get('GraphJob', 'it')).status.retries).toBe(1));
  const status = await new TestJob(world, failed, generatedEdges()).expectLaptopResult();
  expect(status).toMatchObject({ retries: 1, executors: { failedAttempts: 0 } });
});

scenario('helm --wait accepts a suspended schedule, and one command runs it', async (world) => {
  const { api, bucket, kubectl } = world;
  await bucket.write('edges', generatedEdges());
  const jobTemplate = { spec: specFor(world, { previous: { lastRun: true } }) };
  await installAndWait(world, 'CronGraphJob', { schedule: '@yearly', suspend: true, jobTemplate });
  expect(await argoHealth(await api.get('CronGraphJob', 'it'))).toBe('Suspended');

  await kubectl(['annotate', 'crongraphjob/it', 'graphjob.io/run-now=1']);

  await until(async () => {
    expect((await api.get('CronGraphJob', 'it')).status.lastSuccessfulTime).toBeDefined();
  });
  const [first, ...others] = await api.list('GraphJob');
  expect([first.status.phase, others]).toEqual(['Succeeded', []]);

  await kubectl(['annotate', 'crongraphjob/it', 'graphjob.io/run-now=2', '--overwrite']);
  const second = await until(async () => {
    const runs = await api.list('GraphJob');
    expect(runs).toHaveLength(2);
    return runs.find(({ metadata }) => metadata.uid !== first.metadata.uid);
  });
  await new TestJob(world, second).untilPhase('Succeeded');
  const folder = second.spec.output.uri.replace(bucket.uri(''), '');
  expect(await bucket.read(`${folder}/pagerank/part-00000.csv`)).toMatch(
    /^.*previous_rank.*\n1,.*,1\b/,
  );
});

scenario(
  'Argo CD sees a new job, a waiting job, a suspended job and a broken stream',
  async (world) => {
    const { api } = world;
    const untilHealth = (kind, name, health) =>
      until(async () => expect(await argoHealth(await api.get(kind, name))).toBe(health));
    const spec = specFor(world, { executors: { nodeSelector: { no: 'node' } } });
    expect(
      await argoHealth(await api.create({ kind: 'GraphJob', metadata: { name: 'job' }, spec })),
    ).toBe('Progressing');
    await until(async () =>
      expect((await api.get('GraphJob', 'job')).status.phase).toBe('Pending'),
    );
    await untilHealth('GraphJob', 'job', 'Progressing');
    await api.patch('GraphJob', 'job', { spec: { suspend: true } });
    await untilHealth('GraphJob', 'job', 'Suspended');

    // Its output is on no volume, so it never gets a pod.
    const stream = { languages: ['Go'], output: { uri: '/nowhere' }, pod: { env: storageEnv() } };
    await api.create({ kind: 'RepoStream', metadata: { name: 'stream' }, spec: stream });
    await untilHealth('RepoStream', 'stream', 'Degraded');
  },
);

scenario(
  'an init container prepares the input, and a sidecar does not hold up the end',
  async (world) => {
    const volumeMounts = [{ name: 'work', mountPath: '/work' }];
    const job = await submit(world, {
      edges: { uri: '/work/edges.csv' },
      executors: {
        volumes: [{ name: 'work', emptyDir: {} }],
        volumeMounts,
        initContainers: [
          {
            name: 'proxy',
            restartPolicy: 'Always',
            command: ['sh', '-c', 'trap exit TERM; sleep 3600 & wait'],
          },
          {
            name: 'fetch',
            command: ['sh', '-c', 'printf "source,target\\na,b\\n" >/work/edges.csv'],
            volumeMounts,
            resources: SMALL_POD,
          },
        ],
      },
    });
    expect((await job.untilPhase('Succeeded')).graph).toMatchObject({ nodes: 2, edges: 1 });
  },
);

scenario('a claim that holds only input is mounted read-only, with no fsGroup', async (world) => {
  const { api } = world;
  const volume = await provideVolume(api, 'input');
  await volume.write('edges.csv', generatedEdges());
  const resources = { requests: { storage: '1Gi' } };
  const claim = { accessModes: ['ReadWriteMany'], storageClassName: '', resources };
  await api.create({ kind: 'PersistentVolumeClaim', metadata: { name: 'input' }, spec: claim });
  const job = await submit(world, {
    edges: { uri: '/input/edges.csv' },
    executors: {
      volumes: [{ name: 'input', persistentVolumeClaim: { claimName: 'input' } }],
      volumeMounts: [{ name: 'input', mountPath: '/input' }],
    },
  });
  await job.untilPhase('Succeeded');
  const [{ spec }] = await job.pods();
  expect(spec.volumes[0].persistentVolumeClaim.readOnly).toBe(true);
  expect(spec.securityContext.fsGroup).toBeUndefined();
});
