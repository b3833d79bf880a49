import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { runFromVariables, runToVariables } from '../../api/executor-pod.ts';
import { podSettingsFields } from '../../api/pod-settings.ts';
import { cleanupTemplate } from '../../operator/cleanup/template.ts';
import { executorJob } from '../../operator/graph-job/job.ts';
import { summaryJob } from '../../operator/graph-job/summary-job.ts';
import { overDefaults } from '../../operator/pods/pod-defaults.ts';
import { unusablePath } from '../../operator/pods/volume-paths.ts';
import { graphJob, DEFAULTS, UID } from './support/builders.ts';

const ON_POD = {
  imagePullSecrets: [{ name: 'registry' }],
  serviceAccountName: 'reader',
  nodeSelector: { pool: 'spot' },
  tolerations: [{ key: 'spot', operator: 'Exists' }],
  affinity: { nodeAffinity: { aFieldOfALaterVersion: true } },
  topologySpreadConstraints: [{ maxSkew: 1 }],
  priorityClassName: 'low',
  runtimeClassName: 'sandboxed',
  schedulerName: 'other',
};

const ON_CONTAINER = {
  image: 'mine:2',
  imagePullPolicy: 'Always',
  resources: { limits: { memory: '2Gi' } },
  envFrom: [{ secretRef: { name: 'keys' } }],
};

const SETTINGS = {
  ...ON_POD,
  ...ON_CONTAINER,
  env: [{ name: 'KEY', value: 'private' }],
  volumes: [{ name: 'data', csi: { driver: 'd' } }],
  volumeMounts: [{ name: 'data', mountPath: '/data' }],
  initContainers: [{ name: 'proxy', restartPolicy: 'Always' }],
  podSecurityContext: { fsGroup: 7 },
  securityContext: { runAsUser: 8 },
  labels: { team: 'a', 'graphjob.io/run': 'forged', 'kueue.x-k8s.io/queue-name': 'batch' },
  annotations: { note: 'b' },
};

const withSettings = (executors) => graphJob({ spec: { executors } });
const variablesOf = (env) => Object.fromEntries(env.map(({ name, value }) => [name, value]));

describe("the executors' Job", () => {
  test('every pod setting that is accepted appears on the pod', () => {
    expect(Object.keys(SETTINGS).sort()).toEqual(Object.keys(podSettingsFields.shape).sort());
    const { metadata, spec } = executorJob(withSettings(SETTINGS), DEFAULTS).spec.template;
    const including = expect.arrayContaining;
    expect(metadata).toMatchObject({
      labels: { team: 'a', 'graphjob.io/run': UID },
      annotations: { note: 'b' },
    });
    expect(spec).toMatchObject({
      ...ON_POD,
      volumes: including(SETTINGS.volumes),
      initContainers: [
        {
          ...SETTINGS.initContainers[0],
          image: 'mine:2',
          securityContext: { readOnlyRootFilesystem: true },
        },
      ],
      securityContext: { fsGroup: 7, runAsNonRoot: true },
    });
    expect(spec.containers).toMatchObject([
      {
        ...ON_CONTAINER,
        env: including(SETTINGS.env),
        volumeMounts: including(SETTINGS.volumeMounts),
        securityContext: { runAsUser: 8, readOnlyRootFilesystem: true },
      },
    ]);
  });

  test('pods are restricted, have no API token, and can write to /tmp', () => {
    expect(executorJob(graphJob(), DEFAULTS).spec.template.spec).toMatchObject({
      automountServiceAccountToken: false,
      securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
      volumes: [{ emptyDir: {} }],
      containers: [
        {
          securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
          volumeMounts: [{ mountPath: '/tmp' }],
        },
      ],
    });
  });

  test("a volume of the user's own on /tmp takes the place of ours", () => {
    const own = { volumes: SETTINGS.volumes, volumeMounts: [{ name: 'data', mountPath: '/tmp' }] };
    const { spec } = executorJob(withSettings(own), DEFAULTS).spec.template;
    expect(spec).toMatchObject({
      volumes: own.volumes,
      containers: [{ volumeMounts: own.volumeMounts }],
    });
  });

  test('evictions use no retry and bad input gets none', () => {
    expect(executorJob(graphJob({ spec: { backoffLimit: 0 } }), DEFAULTS).spec).toMatchObject({
      completionMode: 'Indexed',
      completions: 3,
      parallelism: 3,
      backoffLimit: 0,
      podFailurePolicy: {
        rules: [
          { action: 'Ignore', onPodConditions: [{ type: 'DisruptionTarget' }] },
          { action: 'Ignore', onExitCodes: { values: [143] } },
          { action: 'FailJob', onExitCodes: { values: [2] } },
        ],
      },
    });
  });

  test('retries are not counted per index, which would keep a namespace from being deleted', () => {
    expect(executorJob(graphJob(), DEFAULTS).spec).not.toHaveProperty('backoffLimitPerIndex');
  });

  test('the Kueue queue label passes down, and no other', () => {
    const labels = { 'kueue.x-k8s.io/queue-name': 'batch', 'app.kubernetes.io/instance': 'argo' };
    const { metadata } = executorJob(graphJob({ metadata: { labels } }), DEFAULTS);
    expect(metadata.labels['kueue.x-k8s.io/queue-name']).toBe('batch');
    expect(metadata.labels['app.kubernetes.io/instance']).toBeUndefined();
  });

  test('the run is in the environment, under the UID and without the pod settings', () => {
    const previous = { uri: 'gs://bucket/earlier' };
    const whole = graphJob({ spec: { executors: SETTINGS, previous, suspend: false } });
    const { env } = executorJob(whole, DEFAULTS).spec.template.spec.containers[0];
    const spec = { ...graphJob().spec, previous, executors: undefined };
    expect(runFromVariables(variablesOf(env))).toEqual({
      id: UID,
      name: 'follows',
      executors: 3,
      spec,
    });
  });

  test('any text, at any length, reaches the executor with nothing for Kubernetes to expand', () => {
    const text = fc.string({
      unit: fc.constantFrom('$(HOME)', '$$', '\\', '"', '\n', '\0', '😀', 'é', '\ud800'),
    });
    const roundTrip = (piece, repeats) => {
      const run = { query: piece.repeat(repeats) };
      const env = runToVariables(run);
      for (const { value } of env) {
        expect(value).not.toMatch(/[$\0\p{Cs}]/u);
        expect(Buffer.byteLength(value)).toBeLessThan(128_000);
      }
      expect(runFromVariables(variablesOf(env))).toEqual(run);
    };
    roundTrip('😀', 100_000);
    fc.assert(fc.property(text, fc.constantFrom(1, 9000), roundTrip), { seed: 1, numRuns: 30 });
  });
});

test("the clean-up pod has the run's identity and volumes, but neither its owner nor size", () => {
  const longest = graphJob({ metadata: { name: 'a'.repeat(59) }, spec: { executors: SETTINGS } });
  const { metadata, template } = cleanupTemplate(longest, DEFAULTS);
  expect(metadata.ownerReferences).toBeUndefined();
  expect(metadata.name).toHaveLength(63);
  expect(template.metadata.labels['kueue.x-k8s.io/queue-name']).toBeUndefined();
  expect(template.spec).toMatchObject({
    serviceAccountName: 'reader',
    volumes: expect.arrayContaining(SETTINGS.volumes),
    containers: [
      { args: ['cleanup'], envFrom: SETTINGS.envFrom, resources: { limits: { memory: '512Mi' } } },
    ],
  });
});

test('every object that is made for a job has its labels, annotations and queue', () => {
  for (const make of [executorJob, cleanupTemplate, summaryJob]) {
    expect(make(withSettings(SETTINGS), DEFAULTS).metadata).toMatchObject({
      labels: { team: 'a', 'kueue.x-k8s.io/queue-name': 'batch' },
      annotations: { note: 'b' },
    });
  }
});

test("a job's own settings win over the defaults, by key and by name", () => {
  const variable = (name, value) => ({ name, value });
  const defaults = {
    labels: { team: 'any', site: 'north' },
    env: [variable('PROXY', 'on'), variable('KEY', 'shared')],
    resources: { limits: { memory: '1Gi' } },
    priorityClassName: 'low',
  };
  const own = {
    labels: { team: 'a' },
    env: [variable('KEY', 'own')],
    resources: { requests: { memory: '2Gi' } },
  };
  expect(overDefaults(own, defaults)).toEqual({
    labels: { team: 'a', site: 'north' },
    env: [variable('PROXY', 'on'), variable('KEY', 'own')],
    resources: own.resources,
    priorityClassName: 'low',
  });
});

describe('a claim', () => {
  const volumeMounts = [{ name: 'data', mountPath: '/data' }];
  const volumes = [{ name: 'data', persistentVolumeClaim: { claimName: 'data' } }];
  const filling = { executors: { initContainers: [{ name: 'fill', volumeMounts }] } };
  const copying = { executors: { env: [{ name: 'TMPDIR', value: '/data/tmp' }] } };
  const open = { name: 'data', persistentVolumeClaim: { claimName: 'data', readOnly: false } };
  const writing = { output: { uri: '/data/out' } };

  test.each([
    ['that holds only input is not re-owned', {}, {}, [true, undefined]],
    ['that takes the output is made writable', writing, {}, [undefined, 65_532]],
    ['that an init container fills is too', filling, {}, [undefined, 65_532]],
    ['and one that holds TMPDIR', copying, {}, [undefined, 65_532]],
    ['and one that says so', { executors: { volumes: [open] } }, {}, [false, 65_532]],
    [
      'is left to a platform that assigns groups',
      writing,
      { noFsGroup: true },
      [undefined, undefined],
    ],
  ])('%s', (_, { executors, ...fields }, defaults, expected) => {
    const spec = {
      edges: { uri: '/data/edges.csv' },
      ...fields,
      executors: { volumes, volumeMounts, ...executors },
    };
    const pod = executorJob(graphJob({ spec }), { ...DEFAULTS, ...defaults }).spec.template.spec;
    expect([pod.volumes[0].persistentVolumeClaim.readOnly, pod.securityContext.fsGroup]).toEqual(
      expected,
    );
  });
});

describe('paths on a cluster', () => {
  const settings = {
    volumes: [
      { name: 'claim', persistentVolumeClaim: {} },
      { name: 'config', configMap: {} },
      { name: 'own', emptyDir: {} },
    ],
    volumeMounts: [
      { name: 'claim', mountPath: '/data/' },
      { name: 'claim', mountPath: '/data/frozen', readOnly: true },
      { name: 'config', mountPath: '/config' },
      { name: 'own', mountPath: '/my files' },
    ],
  };
  const problem = (uri, use, changes) =>
    unusablePath([{ field: 'uri', uri, use }], { ...settings, ...changes }, 'executors')?.message;

  test.each([
    ['s3://bucket/out', 'share'],
    ['/data', 'share'],
    ['file:///data/*.csv', 'read'],
    ['/config/edges.csv', 'read'],
    ['file:///my%20files/out', 'write'],
  ])('%s is fit to %s', (uri, use) => {
    expect(problem(uri, use)).toBeUndefined();
  });

  test.each([
    ['edges.csv', 'read', 'not an absolute path'],
    ['file://data/edges.csv', 'read', 'not an absolute path'],
    ['/database/edges.csv', 'read', 'on no volume'],
    ['/data/../tmp/out', 'write', 'on no volume'],
    ['/data/frozen/out', 'write', 'read-only volume claim'],
    ['/config/out', 'write', 'read-only volume config'],
    ['/my files/out', 'share', 'each executor has its own'],
  ])('%s is not fit to %s: %s', (uri, use, why) => {
    expect(problem(uri, use)).toContain(why);
  });

  test("an image of the user's own may hold the input, but not the output", () => {
    expect(problem('/opt/edges.csv', 'read', { image: 'mine' })).toBeUndefined();
    expect(problem('/opt/out', 'write', { image: 'mine' })).toContain('on no volume');
  });
});
