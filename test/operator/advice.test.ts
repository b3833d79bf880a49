// Each fault gives its message, and the change that it advises then lets the work go on.
import { describe, expect, test } from '@jest/globals';
import { RETRY_ANNOTATION } from '../../api/graph-job-status.ts';
import { repoStreamSpecSchema } from '../../api/repo-stream.ts';
import { cleanupTemplate } from '../../operator/cleanup/template.ts';
import { graphJobController } from '../../operator/graph-job/controller.ts';
import { streamController } from '../../operator/stream/controller.ts';
import { streamDeployment, streamService } from '../../operator/stream/workload.ts';
import { merge } from './support/api-server.ts';
import {
  ago,
  decideIn,
  DEFAULTS,
  exited,
  graphJob,
  job,
  jobWith,
  resource,
  running,
  unschedulable,
  waiting,
} from './support/builders.ts';

const decide = ({ changes, ...world }) =>
  decideIn(graphJobController(DEFAULTS), 'follows', {
    graphjobs: [graphJob(changes)],
    jobs: [job()],
    ...world,
  });

const executors = (settings) => ({ executors: settings });
const jobSpec = (spec) => ({ spec });
const podSpec = (spec) => jobSpec({ template: { spec } });
const container = (fields) => podSpec({ containers: [fields] });
/** A change to the spec, and what it must make of the Job. */
const sized = (resources) => [executors({ resources }), container({ resources })];
const MORE_EXECUTORS = [executors({ count: 6 }), jobSpec({ completions: 6, parallelism: 6 })];
const VOLUME = { name: 'data', persistentVolumeClaim: { claimName: 'data' } };
const mounted = (mountPath) => ({ volumes: [VOLUME], volumeMounts: [{ name: 'data', mountPath }] });
const mountedOn = (mountPath) => [
  executors(mounted(mountPath)),
  container({
    volumeMounts: expect.arrayContaining([expect.objectContaining({ name: 'data', mountPath })]),
  }),
];
const spent = (pod, spec = {}) => ({
  changes: { spec },
  jobs: [jobWith('Failed', 'BackoffLimitExceeded')],
  pods: [pod],
});
const evicted = (message) => exited(0, 137, {}, { status: { reason: 'Evicted', message } });
const UNSCHEDULABLE = { pods: [unschedulable(0, '0/1 nodes are available: Insufficient cpu.')] };
const NO_SECRET = { pods: [waiting(0, 'CreateContainerConfigError', 'secret "a" not found')] };
const TAKEN = { jobs: [job({}, graphJob({ metadata: { uid: 'another' } }))] };
const LATE = { status: { phase: 'Pending', startTime: ago(1000) } };

// A spec cannot be edited, so each of these is followed by deleting the job and applying it again.
describe.each([
  [
    {
      changes: jobSpec({ activeDeadlineSeconds: 60 }),
      jobs: [jobWith('Failed', 'DeadlineExceeded')],
    },
    {
      'raise activeDeadlineSeconds': [
        { activeDeadlineSeconds: 600 },
        jobSpec({ activeDeadlineSeconds: 600 }),
      ],
      'or executors.count': MORE_EXECUTORS,
    },
  ],
  [
    spent(exited(0, 137), executors({ resources: { limits: { memory: '1Gi' } } })),
    {
      'raise executors.resources.limits.memory': sized({ limits: { memory: '8Gi' } }),
      'or executors.count': MORE_EXECUTORS,
    },
  ],
  [
    spent(exited(0, 137)),
    { 'raise executors.resources.requests.memory': sized({ requests: { memory: '8Gi' } }) },
  ],
  [
    spent(evicted('Pod ephemeral local storage usage exceeds the total limit')),
    {
      'raise ephemeral-storage': sized({ limits: { 'ephemeral-storage': '50Gi' } }),
      'mount a larger volume on /tmp': mountedOn('/tmp'),
    },
  ],
  [
    spent(exited(0, 137, { reason: 'ContainerStatusUnknown' })),
    { 'raise backoffLimit': [{ backoffLimit: 50 }, jobSpec({ backoffLimit: 50 })] },
  ],
  [
    UNSCHEDULABLE,
    {
      'change the resources': sized({ requests: { cpu: '10m' } }),
      'or placement': [
        executors({ nodeSelector: { a: 'b' } }),
        podSpec({ nodeSelector: { a: 'b' } }),
      ],
    },
  ],
  [
    { pods: [waiting(0, 'ErrImagePull', 'denied')] },
    {
      'check its name': [executors({ image: 'right:1' }), container({ image: 'right:1' })],
      'executors.imagePullSecrets': [
        executors({ imagePullSecrets: [{ name: 'a' }] }),
        podSpec({ imagePullSecrets: [{ name: 'a' }] }),
      ],
    },
  ],
  [
    { changes: jobSpec({ output: { uri: '/data/out' } }), jobs: [] },
    {
      'use gs:// or s3://': [{ output: { uri: 's3://bucket/out' } }, {}],
      'a path on a shared volume': mountedOn('/data'),
    },
  ],
])('a job that is applied again %#', (fault, remedies) => {
  test.each(Object.entries(remedies))('%s', async (words, [change, made]) => {
    expect((await decide(fault)).status.message).toContain(words);
    const changes = merge(fault.changes, { spec: change });
    const { actions } = await decide({ changes, jobs: [] });
    expect(actions.at(-1)).toMatchObject({ verb: 'create', kind: 'Job', object: made });
  });
});

const FAILED = {
  metadata: { annotations: { [RETRY_ANNOTATION]: '1' } },
  status: { phase: 'Failed', completionTime: ago(100), conditions: [] },
};
const RUNS = [{ pods: [running(0)] }, { status: { phase: 'Running' } }];
const STARTS = { does: ['create PodTemplate', 'create Job'] };
const RETRIED = { events: ['Normal Retried'] };

test.each([
  ['add what is missing', UNSCHEDULABLE, ...RUNS],
  ['create what is missing', NO_SECRET, ...RUNS],
  ['delete it', TAKEN, { jobs: [] }, STARTS],
  [
    'Set spec.suspend to false',
    { changes: jobSpec({ suspend: true }), jobs: [] },
    { changes: jobSpec({ suspend: false }) },
    STARTS,
  ],
  [
    'Raise startDeadlineSeconds',
    { changes: { ...LATE, spec: { startDeadlineSeconds: 900 } } },
    { changes: { ...LATE, spec: { startDeadlineSeconds: 2000 } } },
    { status: { phase: 'Pending' } },
  ],
  [
    'delete the PodTemplate',
    { changes: FAILED, jobs: [], podtemplates: [cleanupTemplate(graphJob(), DEFAULTS)] },
    { podtemplates: [] },
    RETRIED,
  ],
  [
    'delete it if it stays',
    { changes: FAILED, jobs: [], pods: [running(0)] },
    { pods: [] },
    RETRIED,
  ],
])('a job: %s', async (words, fault, change, expected) => {
  const before = await decide(fault);
  expect(before.status.message).toContain(words);
  expect(before).not.toMatchObject(expected);
  expect(await decide({ ...fault, ...change })).toMatchObject(expected);
});

test('a job whose failed pods are gone runs again by the annotation that is named', async () => {
  const jobs = [jobWith('Failed', 'BackoffLimitExceeded')];
  const { status } = await decide({ jobs });
  const [, annotation] = /the annotation (\S+)/.exec(status.message);
  const changes = { status, metadata: { annotations: { [annotation]: 'new' } } };
  expect((await decide({ changes, jobs })).does).toEqual(['delete Job']);
  expect(await decide({ changes, jobs: [] })).toMatchObject(RETRIED);
});

describe('a stream', () => {
  const spec = repoStreamSpecSchema.parse({ languages: ['Go'], output: { uri: 'gs://bucket/w' } });
  const stream = (change = {}) => resource('languages', spec, { spec: change });
  const deployment = streamDeployment(stream(), DEFAULTS);
  const podWith = (status) => ({
    metadata: { ...deployment.spec.template.metadata, name: 'pod' },
    status: { containerStatuses: [{ name: 'stream', ...status }] },
  });
  const decideStream = ({ change, ...world }) =>
    decideIn(streamController(DEFAULTS), 'languages', {
      repostreams: [stream(change)],
      deployments: [deployment],
      services: [streamService(stream())],
      ...world,
    });
  const killed = { pods: [podWith({ state: { terminated: { exitCode: 137 } } })] };
  const rollsOut = (object) => ({ actions: [{ verb: 'apply', kind: 'Deployment', object }] });
  const resources = { limits: { memory: '8Gi' } };
  const env = [{ value: expect.stringContaining('"maxRepositories":1000,') }];

  test.each([
    [
      'raise pod.resources',
      killed,
      { change: { pod: { resources } } },
      rollsOut(container({ resources })),
    ],
    [
      'lower maxRepositories',
      killed,
      { change: { maxRepositories: 1000 } },
      rollsOut(container({ env: expect.arrayContaining([expect.objectContaining(env[0])]) })),
    ],
    [
      'a path on a shared volume in pod.volumes',
      { change: { output: { uri: '/data/w' } } },
      { change: { output: { uri: '/data/w' }, pod: mounted('/data') } },
      rollsOut(mountedOn('/data')[1]),
    ],
    [
      'Scale the Deployment back to 1',
      { deployments: [merge(deployment, { spec: { replicas: 0 } })] },
      { deployments: [deployment], pods: [podWith({ ready: true })] },
      { status: { phase: 'Running' } },
    ],
    [
      'belongs to something else; delete it',
      { services: [{ metadata: { name: 'languages' } }] },
      { services: [] },
      { does: ['create Service'] },
    ],
  ])('%s', async (words, fault, change, expected) => {
    expect((await decideStream(fault)).status.message).toContain(words);
    expect(await decideStream({ ...fault, ...change })).toMatchObject(expected);
  });
});
