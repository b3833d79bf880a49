import { expect, test } from '@jest/globals';
import {
  repoStreamSchema,
  repoStreamSpecSchema,
  repoStreamStatusSchema,
} from '../../api/repo-stream.ts';
import { streamController } from '../../operator/stream/controller.ts';
import { streamDeployment, streamService } from '../../operator/stream/workload.ts';
import { merge } from './support/api-server.ts';
import { decideIn, DEFAULTS, logLine, resource } from './support/builders.ts';

const SPEC = repoStreamSpecSchema.parse({
  languages: ['Go'],
  github: { tokenSecret: { name: 'github' } },
  output: { uri: 'gs://bucket/$(HOME)' },
});
const stream = (changes) => resource('languages', SPEC, changes);
const deployment = streamDeployment(stream(), DEFAULTS);
const service = streamService(stream());

const pod = (container, annotations = {}) =>
  merge(
    { metadata: deployment.spec.template.metadata },
    {
      metadata: { name: 'pod', annotations },
      status: { containerStatuses: [{ name: 'stream', ...container }] },
    },
  );

const READY = { ready: true, state: { running: {} } };
const window = (number) => ({ number, start: '2026-06-01T11:58:00Z', end: '2026-06-01T11:59:00Z' });
const report = (number, problems = []) =>
  logLine({ event: 'report', report: { window: window(number), languages: [], problems } });
const crashed = (terminated) =>
  pod({ state: { waiting: { reason: 'CrashLoopBackOff' } }, lastState: { terminated } });

test.each([
  [
    'a new stream gets a Deployment and a Service',
    { deployments: [], services: [] },
    { does: ['apply Deployment', 'create Service'], status: { phase: 'Pending' } },
  ],
  [
    'an edit rolls out',
    { repostreams: [stream({ spec: { topWords: 3 } })], pods: [pod(READY)] },
    {
      does: ['apply Deployment'],
      conditions: { Ready: 'False Starting', Reconciling: 'True Starting' },
    },
  ],
  [
    'a pod from before the edit is not ready',
    { pods: [pod(READY, { 'graphjob.io/revision': 'old' })] },
    { does: [], status: { phase: 'Pending' } },
  ],
  ['a deleted Service comes back', { services: [] }, { does: ['create Service'] }],
  [
    "another's Deployment is never changed",
    { deployments: [{ metadata: { name: 'languages' } }] },
    { does: [], conditions: { Ready: 'False NameTaken' } },
  ],
  [
    'the last report is the status',
    { pods: [pod(READY)], logs: { pod: `${report(1)}${report(2)}not JSON\n` } },
    {
      does: [],
      conditions: { Ready: 'True Streaming' },
      status: { phase: 'Running', window: { number: 2 }, dashboard: 'http://languages.team.svc' },
    },
  ],
  [
    'a log that cannot be read erases nothing',
    { repostreams: [stream({ status: { window: window(5) } })], pods: [pod(READY)] },
    { status: { window: { number: 5 } } },
  ],
  [
    'a problem that the pod reports degrades it',
    { pods: [pod(READY)], logs: { pod: report(1, [{ reason: 'RateLimited', message: 'Wait' }]) } },
    {
      status: { phase: 'Degraded', message: 'Wait' },
      conditions: { Ready: 'True RateLimited' },
      events: ['Warning RateLimited'],
    },
  ],
  [
    'a missing Secret is named',
    {
      pods: [
        pod({
          state: {
            waiting: { reason: 'CreateContainerConfigError', message: 'secret "github" not found' },
          },
        }),
      ],
    },
    { status: { phase: 'Pending', message: expect.stringContaining('secret "github" not found') } },
  ],
  [
    'a pod that is refused is named',
    {
      deployments: [
        merge(deployment, {
          status: {
            conditions: [{ type: 'ReplicaFailure', reason: 'FailedCreate', message: 'quota' }],
          },
        }),
      ],
    },
    { conditions: { Ready: 'False FailedCreate' } },
  ],
  [
    "bad input shows the pod's last words",
    {
      pods: [
        crashed({
          exitCode: 2,
          message: logLine({ event: 'failed', exitCode: 2, message: 'No such bucket' }),
        }),
      ],
    },
    { status: { phase: 'Failed', message: 'No such bucket' } },
  ],
  [
    'too little memory is named',
    { pods: [crashed({ exitCode: 137 })] },
    { conditions: { Ready: 'False OutOfMemory', Stalled: 'True OutOfMemory' } },
  ],
  [
    'a path on no volume is refused',
    { repostreams: [stream({ spec: { output: { uri: '/out' } } })] },
    { does: [], conditions: { Ready: 'False PathNotOnVolume' } },
  ],
])('%s', async (_, changes, expected) => {
  const world = {
    repostreams: [stream()],
    deployments: [deployment],
    services: [service],
    ...changes,
  };
  const decision = await decideIn(streamController(DEFAULTS), 'languages', world);
  expect(decision).toMatchObject(expected);
  expect(repoStreamStatusSchema.parse(decision.status)).toEqual(decision.status);
});

test('the pod gets the manifest unexpanded, and the token only by reference', () => {
  const [manifest, token] = deployment.spec.template.spec.containers[0].env;
  expect(manifest.value).not.toContain('$');
  expect(repoStreamSchema.parse(JSON.parse(manifest.value)).spec).toEqual(SPEC);
  expect(token).toEqual({
    name: 'GITHUB_TOKEN',
    valueFrom: { secretKeyRef: { name: 'github', key: 'token' } },
  });
});
