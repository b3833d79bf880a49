import { EXIT_CODES, runToVariables } from '../../api/executor-pod.ts';
import { CLUSTER_DEFAULTS, type GraphJobSpec } from '../../api/graph-job.ts';
import { LABELS, MANAGED_BY } from '../kube/labels.ts';
import { ownerReference, type Draft, type Objects } from '../kube/objects.ts';
import type { Location } from '../pods/volume-paths.ts';
import type { PodRole } from '../pods/diagnosis.ts';
import type { PodDefaults } from '../pods/pod-defaults.ts';
import { podTemplate, type PodTemplate, type Workload } from '../pods/pod-template.ts';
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

/** What only the controller acts on. Every other field of the spec reaches the executors. */
const CLUSTER_FIELDS = new Set<string>([
  'executors',
  'suspend',
  'backoffLimit',
  'startDeadlineSeconds',
  'activeDeadlineSeconds',
  'progressDeadlineSeconds',
  'ttlSecondsAfterFinished',
] satisfies (keyof GraphJobSpec)[]);

export function executorCount(spec: GraphJobSpec): number {
  return spec.executors?.count ?? CLUSTER_DEFAULTS.executors;
}

export function backoffLimitOf(spec: GraphJobSpec): number {
  return spec.backoffLimit ?? CLUSTER_DEFAULTS.backoffLimit;
}

export function locationsOf(spec: GraphJobSpec): Location[] {
  const use = executorCount(spec) > 1 ? 'share' : 'write';
  return [
    { field: 'edges.uri', uri: spec.edges.uri, use: 'read' },
    { field: 'nodes.uri', uri: spec.nodes?.uri, use: 'read' },
    { field: 'previous.uri', uri: spec.previous?.uri, use: 'read' },
    { field: 'output.uri', uri: spec.output.uri, use },
    { field: 'scratch.uri', uri: spec.scratch?.uri, use },
  ];
}

/** Of anything that is made for the job. Every Job is in its queue: Kueue may hold one that is in none. */
export function childMetadata(
  { metadata, spec }: GraphJob,
  name: string,
  labels: Record<string, string>,
): Draft['metadata'] {
  const queue = Object.fromEntries(Object.entries(metadata.labels ?? {}).filter(isQueueLabel));
  return {
    name,
    namespace: metadata.namespace,
    labels: { ...spec.executors?.labels, ...queue, ...MANAGED_BY, ...labels },
    annotations: spec.executors?.annotations,
  };
}

/** A small pod with the run's identity and volumes, for work on its storage. */
export function errandPod(
  graphJob: GraphJob,
  { command, labels }: Pick<Workload, 'command' | 'labels'>,
  defaults: PodDefaults,
): PodTemplate {
  const workload: Workload = {
    command,
    labels,
    env: runVariables(graphJob),
    locations: locationsOf(graphJob.spec),
    restartPolicy: 'Never',
    defaultResources: {
      requests: { cpu: '50m', memory: '128Mi' },
      limits: { cpu: '1', memory: '512Mi' },
    },
  };
  const { executors } = graphJob.spec;
  const ownLabels = Object.entries(executors?.labels ?? {}).filter((label) => !isQueueLabel(label));
  // The executors' resources may be the very reason why the run failed.
  const settings = { ...executors, resources: undefined, labels: Object.fromEntries(ownLabels) };
  return podTemplate(settings, workload, defaults);
}

/** The run as an executor sees it. Pod settings are left out: they may hold secrets. */
export function runVariables({ metadata, spec, status }: GraphJob): Workload['env'] {
  const fields = Object.entries(spec).filter(([field]) => !CLUSTER_FIELDS.has(field));
  return runToVariables({
    // A retry is a new run, which inherits neither scratch nor failed BigQuery jobs.
    id: status?.retries ? `${metadata.uid}-${status.retries}` : metadata.uid,
    name: metadata.name,
    executors: executorCount(spec),
    spec: Object.fromEntries(fields),
  });
}

/**
 * It has no success policy, though one finished executor is enough: that would kill the others,
 * and lose their logs, a moment before they end by themselves.
 */
export function executorJob(graphJob: GraphJob, defaults: PodDefaults): Draft {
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
    locations: locationsOf(spec),
    restartPolicy: 'Never',
    defaultResources: { requests: { cpu: '250m', memory: '512Mi' } },
  };
  return {
    metadata: {
      ...childMetadata(graphJob, metadata.name, labels),
      ownerReferences: [ownerReference('GraphJob', graphJob)],
    },
    spec: {
      completionMode: 'Indexed',
      completions: executorCount(spec),
      parallelism: executorCount(spec),
      // Not per index: Kubernetes then holds a deleted pod until it is replaced, while a namespace
      // that is being deleted allows no new pod and keeps its Jobs until its pods are gone.
      backoffLimit: backoffLimitOf(spec),
      activeDeadlineSeconds: spec.activeDeadlineSeconds,
      podFailurePolicy: {
        rules: [
          { action: 'Ignore', onPodConditions: [{ type: 'DisruptionTarget', status: 'True' }] },
          onExit(EXIT_CODES.stopped, 'Ignore'),
          onExit(EXIT_CODES.badInput, 'FailJob'),
        ],
      },
      template: podTemplate(spec.executors ?? {}, workload, defaults),
    },
  };
}

function onExit(code: number, action: string): object {
  return {
    action,
    onExitCodes: { containerName: EXECUTOR.container, operator: 'In', values: [code] },
  };
}

function isQueueLabel([label]: [string, string]): boolean {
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
