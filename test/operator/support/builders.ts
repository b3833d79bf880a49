import { formatTime } from '../../../api/conditions.ts';
import { graphJobSpecSchema } from '../../../api/graph-job.ts';
import { executorJob } from '../../../operator/graph-job/job.ts';
import { resourceOf } from '../../../operator/kube/objects.ts';
import { merge } from './api-server.ts';

export const NOW = Date.parse('2026-06-01T12:00:00Z');
export const DEFAULTS = { image: { name: 'graphjob:1', pullSecrets: [] } };
export const UID = '0a1b2c3d-0000-4000-8000-000000000001';

export const ago = (seconds) => formatTime(NOW - seconds * 1000);

export const SPEC = {
  edges: { uri: 'gs://bucket/follows.csv' },
  analyses: { pageRank: {} },
  output: { uri: 'gs://bucket/out' },
  executors: { count: 3 },
};

export function resource(name, spec, changes = {}) {
  const metadata = {
    name,
    namespace: 'team',
    uid: UID,
    generation: 1,
    creationTimestamp: ago(3600),
  };
  return merge({ metadata, spec }, changes);
}

export const graphJob = (changes) => resource('follows', graphJobSpecSchema.parse(SPEC), changes);

export const job = (changes = {}, owner = graphJob()) =>
  merge(executorJob(owner, DEFAULTS), merge({ metadata: { uid: 'job-uid' } }, changes));

export const jobWith = (type, reason) =>
  job({ status: { conditions: [{ type, status: 'True', reason, message: 'It gave up' }] } });

export function pod(index, phase, state, changes = {}) {
  const metadata = {
    name: `follows-${index}-x`,
    namespace: 'team',
    uid: `pod-${index}`,
    creationTimestamp: ago(60),
    labels: job().spec.template.metadata.labels,
    annotations: { 'batch.kubernetes.io/job-completion-index': String(index) },
  };
  const containerStatuses = state && [{ name: 'executor', image: DEFAULTS.image.name, state }];
  return merge({ metadata, status: { phase, containerStatuses } }, changes);
}

export const running = (index) => pod(index, 'Running', { running: {} });

export const waiting = (index, reason, message) =>
  pod(index, 'Pending', { waiting: { reason, message } });

export const unschedulable = (index, message) =>
  pod(index, 'Pending', undefined, {
    status: {
      conditions: [{ type: 'PodScheduled', status: 'False', reason: 'Unschedulable', message }],
    },
  });

export const exited = (index, exitCode, details = {}, changes = {}) =>
  pod(
    index,
    exitCode === 0 ? 'Succeeded' : 'Failed',
    { terminated: { exitCode, containerID: 'c', finishedAt: ago(1), ...details } },
    changes,
  );

export const succeeded = (index, details) =>
  exited(index, 0, { message: JSON.stringify(summary()), ...details });

export function summary(rows = 2, id = (row) => `user-${row}`) {
  const top = Array.from({ length: rows }, (_, row) => ({ id: id(row), score: 1 / (row + 2) }));
  return {
    graph: { nodes: 7, edges: 9, directed: true, weighted: false, selfLoops: 0 },
    pageRank: { iterations: 12, converged: true, stoppedBy: 'tolerance', residual: 1e-10, top },
    warnings: [],
    output: { uri: 'gs://bucket/out', format: 'csv', escapedFormulas: 0 },
  };
}

export const logLine = (entry, secondsAgo = 1) =>
  `${JSON.stringify({ level: 30, time: new Date(NOW - secondsAgo * 1000).toISOString(), ...entry })}\n`;

/** Reads a world given as lists of objects by resource, and logs by pod. */
export function readerOf(world) {
  const all = (kind) => world[resourceOf(kind)] ?? [];
  return {
    get: async (kind, address) => all(kind).find(({ metadata }) => metadata.name === address.name),
    labelled: async (kind, _namespace, label, value) =>
      all(kind).filter(({ metadata }) => metadata.labels?.[label] === value),
    logTail: async ({ metadata }) => world.logs?.[metadata.name] ?? '',
    latestWarning: async ({ metadata }) => world.warnings?.[metadata.uid],
  };
}

/** What a controller decides in such a world. */
export async function decideIn(controller, name, world, now = NOW) {
  const seen = await controller.observe(readerOf(world), { namespace: 'team', name }, now);
  const decision = seen ? controller.decide({ ...seen, refusal: world.refusal }, now) : {};
  const { actions = [], notices = [], status, recheckAt } = decision;
  return {
    ...decision,
    does: actions.map(({ verb, kind }) => `${verb} ${kind}`),
    events: notices.map(({ type, reason }) => `${type} ${reason}`),
    conditions: Object.fromEntries(
      status?.conditions.map((each) => [each.type, `${each.status} ${each.reason}`]) ?? [],
    ),
    recheckIn: recheckAt && (recheckAt - now) / 1000,
  };
}
