import { EXIT_CODES, runToVariables } from '../../api/executor-pod.ts';
import { CLUSTER_DEFAULTS, type GraphJobSpec } from '../../api/graph-job.ts';
import { LABELS, MANAGED_BY } from '../kube/labels.ts';
import { ownerReference, type Draft, type Objects } from '../kube/objects.ts';
import type { PodRole } from '../pods/diagnosis.ts';
import { podTemplate, type ImageSettings, type Workload } from '../pods/pod-template.ts';
import type { Action } from '../runtime/controller.ts';

export type GraphJob = Objects['GraphJob'];
export type Job = Objects['Job'];

export const EXECUTOR = {
  container: 'executor',
  settingsField: 'executors',
} as const satisfies PodRole;

const KUEUE_PREFIX = 'kueue.x-k8s.io/';
const QUEUE_LABEL = `${KUEUE_PREFIX}queue-name`;

/** Marks a suspension as ours. Any other is a queue's, and is never undone. */
const STOPPED_ANNOTATION = 'graphjob.io/stopped';

export function executorCount(spec: GraphJobSpec): number {
  return spec.executors?.count ?? CLUSTER_DEFAULTS.executors;
}

/** The run as an executor sees it. Pod settings are left out: they may hold secrets. */
export function runVariables({ metadata, spec }: GraphJob): Workload['env'] {
  const { edges, nodes, analyses, output, scratch } = spec;
  return runToVariables({
    id: metadata.uid,
    name: metadata.name,
    executors: executorCount(spec),
    spec: { edges, nodes, analyses, output, scratch },
  });
}

/**
 * It has no success policy, though one finished executor is enough: that would kill the others,
 * and lose their logs, a moment before they end by themselves.
 */
export function executorJob(graphJob: GraphJob, image: ImageSettings): Draft {
  const { metadata, spec } = graphJob;
  const labels = {
    [LABELS.graphJob]: metadata.name,
    [LABELS.run]: metadata.uid,
    [LABELS.component]: 'executor',
  };
  const workload: Workload = {
    command: EXECUTOR.container,
    labels,
    env: runVariables(graphJob),
    restartPolicy: 'Never',
    defaultResources: { requests: { cpu: '250m', memory: '512Mi' } },
  };
  const queueLabels = Object.entries({ ...spec.executors?.labels, ...metadata.labels }).filter(
    isQueueLabel,
  );
  return {
    metadata: {
      name: metadata.name,
      namespace: metadata.namespace,
      labels: { ...Object.fromEntries(queueLabels), ...MANAGED_BY, ...labels },
      ownerReferences: [ownerReference('GraphJob', graphJob)],
    },
    spec: {
      completionMode: 'Indexed',
      completions: executorCount(spec),
      parallelism: executorCount(spec),
      // Not per index: Kubernetes then holds a deleted pod until it is replaced, while a namespace
      // that is being deleted allows no new pod and keeps its Jobs until its pods are gone.
      backoffLimit: spec.backoffLimit ?? CLUSTER_DEFAULTS.backoffLimit,
      activeDeadlineSeconds: spec.activeDeadlineSeconds,
      podFailurePolicy: {
        rules: [
          { action: 'Ignore', onPodConditions: [{ type: 'DisruptionTarget', status: 'True' }] },
          onExit(EXIT_CODES.stopped, 'Ignore'),
          onExit(EXIT_CODES.badInput, 'FailJob'),
        ],
      },
      template: podTemplate(spec.executors ?? {}, workload, image),
    },
  };
}

function onExit(code: number, action: string): object {
  return {
    action,
    onExitCodes: { containerName: EXECUTOR.container, operator: 'In', values: [code] },
  };
}

export function isQueueLabel([label]: [string, string]): boolean {
  return label.startsWith(KUEUE_PREFIX);
}

export function queueOf(job: Job): string | undefined {
  return job.metadata.labels?.[QUEUE_LABEL];
}

export function jobCondition(
  job: Job | undefined,
  ...types: string[]
): { reason?: string; message?: string } | undefined {
  return job?.status?.conditions?.find(
    ({ type, status }) => types.includes(type) && status === 'True',
  );
}

export function hasJobEnded(job: Job): boolean {
  return jobCondition(job, 'Complete', 'Failed', 'FailureTarget') !== undefined;
}

export function wasStopped(job: Job): boolean {
  return job.spec?.suspend === true && job.metadata.annotations?.[STOPPED_ANNOTATION] !== undefined;
}

/** Removes the Job's live pods and keeps the logs of those that ended. */
export function stopJob(job: Job | undefined): Action[] {
  if (!job || job.metadata.deletionTimestamp || hasJobEnded(job) || wasStopped(job)) return [];
  // A queued Job's `suspend` belongs to Kueue, so the Job leaves the queue instead.
  if (queueOf(job)) return [{ verb: 'delete', kind: 'Job', object: job }];
  return [setSuspended(job, true)];
}

export function setSuspended(job: Job, suspend: boolean): Action {
  const annotations = { [STOPPED_ANNOTATION]: suspend ? 'true' : null };
  const changes = { metadata: { uid: job.metadata.uid, annotations }, spec: { suspend } };
  return { verb: 'patch', kind: 'Job', object: job, changes };
}
