import { hasJobEnded, type GraphJob, type Job } from '../graph-job/job.ts';
import { LABELS } from '../kube/labels.ts';
import type { Address, Draft, KubeObject, Objects } from '../kube/objects.ts';
import { overDefaults, type PodDefaults } from '../pods/pod-defaults.ts';
import { hasEnded, lostAt, type Pod } from '../pods/pod-state.ts';
import type { Action, Controller, Decision, Observation, Reader } from '../runtime/controller.ts';
import { cleanupName, mayHaveLeftScratch } from './template.ts';

interface SeenCleanup extends Observation {
  resource: Objects['PodTemplate'];
  /** Absent once it has been deleted. */
  graphJob?: GraphJob;
  executorJobs: Job[];
  executorPods: Pod[];
  cleanupJob?: Job;
}

const REFUSED_RETRY_MS = 60_000;

/** Turns a run's stored clean-up pod into a Job, once the run is over and its executors are gone. */
export function cleanupController(defaults: PodDefaults): Controller<SeenCleanup> {
  return {
    name: 'cleanup',
    kind: 'PodTemplate',
    related: {
      GraphJob: ({ metadata }) => cleanupName(metadata.name, metadata.uid),
      Job: templateNameFor,
      Pod: templateNameFor,
    },
    observe,
    decide: (seen, now) => decide(seen, defaults, now),
  };
}

function templateNameFor({ metadata: { labels = {} } }: KubeObject): string | undefined {
  const { [LABELS.graphJob]: name, [LABELS.run]: uid } = labels;
  return name && uid && cleanupName(name, uid);
}

async function observe(reader: Reader, address: Address): Promise<SeenCleanup | undefined> {
  const resource = await reader.get('PodTemplate', address);
  const { [LABELS.cleanupOf]: name, [LABELS.run]: uid } = resource?.metadata.labels ?? {};
  if (!resource || !name || !uid) return undefined;
  const { namespace } = address;
  const [namesake, executorJobs, executorPods, cleanupJob] = await Promise.all([
    reader.get('GraphJob', { namespace, name }),
    reader.labelled('Job', namespace, LABELS.run, uid),
    reader.labelled('Pod', namespace, LABELS.run, uid),
    reader.get('Job', address),
  ]);
  const graphJob = namesake?.metadata.uid === uid ? namesake : undefined;
  return { resource, graphJob, executorJobs, executorPods, cleanupJob };
}

function decide(seen: SeenCleanup, defaults: PodDefaults, now: number): Decision {
  const { resource, graphJob, executorJobs, executorPods, cleanupJob, refusal } = seen;
  if (graphJob && !(graphJob.status?.completionTime && mayHaveLeftScratch(graphJob.status)))
    return {};
  if (executorJobs.some((job) => !hasJobEnded(job) && !job.spec?.suspend)) return {};
  const quietAt = Math.max(...executorPods.map((pod) => (hasEnded(pod) ? 0 : lostAt(pod))));
  if (quietAt > now) return Number.isFinite(quietAt) ? { recheckAt: quietAt } : {};

  const forget: Action = { verb: 'delete', kind: 'PodTemplate', object: resource };
  if (cleanupJob || refusal?.invalid) return { actions: [forget] };
  if (refusal) return { recheckAt: now + REFUSED_RETRY_MS };
  return {
    actions: [{ verb: 'create', kind: 'Job', object: jobFrom(resource, defaults) }, forget],
  };
}

/** It gives up and removes itself, whatever has become of the storage. */
function jobFrom(stored: Objects['PodTemplate'], { executors }: PodDefaults): Draft {
  const { name, namespace, labels, annotations } = stored.metadata;
  // A policy that came in during the run may ask for today's.
  const current = { labels: executors?.labels, annotations: executors?.annotations };
  // With the run's label it would count as the executors' Job.
  const kept = Object.entries(labels!).filter(([label]) => label !== LABELS.run);
  const metadata = { name, namespace, labels: Object.fromEntries(kept), annotations };
  const template = {
    ...stored.template,
    metadata: overDefaults(stored.template?.metadata ?? {}, current),
  };
  return {
    metadata: overDefaults(metadata, current),
    spec: { backoffLimit: 2, activeDeadlineSeconds: 600, ttlSecondsAfterFinished: 120, template },
  };
}
