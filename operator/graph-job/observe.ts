import { isPredecessorCleaning } from '../cleanup/predecessor.ts';
import { cleanupName } from '../cleanup/template.ts';
import { LABELS } from '../kube/labels.ts';
import { isOwnedBy, type Address, type KubeObject, type Objects } from '../kube/objects.ts';
import { whyNotStarted } from '../pods/diagnosis.ts';
import type { Observation, Reader } from '../runtime/controller.ts';
import { sortExecutors, type ExecutorPods } from './executor-pods.ts';
import { EXECUTOR, type GraphJob, type Job } from './job.ts';
import { bestSummary } from './reports.ts';

export interface SeenGraphJob extends Observation {
  resource: GraphJob;
  job?: Job;
  /** A Job of this name exists, but is not ours. */
  nameTaken: boolean;
  predecessorCleaning?: boolean;
  cleanup?: Objects['PodTemplate'];
  executors: ExecutorPods;
  /** The end of one executor's log. */
  log: string;
  warning?: Objects['Event'];
}

/** How often a running job's progress is read, and so at most how often its status is written. */
export const PROGRESS_MS = 2000;

export async function observeGraphJob(
  reader: Reader,
  address: Address,
  now: number,
): Promise<SeenGraphJob | undefined> {
  const resource = await reader.get('GraphJob', address);
  if (!resource || resource.metadata.deletionTimestamp) return undefined;
  const { namespace, uid } = resource.metadata;
  const [namesake, cleanup, pods] = await Promise.all([
    reader.get('Job', address),
    reader.get('PodTemplate', { namespace, name: cleanupName(resource.metadata.name, uid) }),
    reader.labelled('Pod', namespace, LABELS.run, uid),
  ]);
  const job = namesake && isOwnedBy(namesake, resource) ? namesake : undefined;
  const executors = sortExecutors(pods);
  const seen = { resource, job, nameTaken: job !== namesake, cleanup, executors, log: '' };
  if (resource.status?.completionTime) return seen;
  const reporter = podToRead(seen, now);
  const suspect = objectToAskAbout(seen);
  return {
    ...seen,
    predecessorCleaning: !job && (await isPredecessorCleaning(reader, resource)),
    log: reporter ? await reader.logTail(reporter, EXECUTOR.container) : '',
    warning: suspect && (await reader.latestWarning(suspect)),
  };
}

/** One log a pass, taking turns: any executor may be the one at work, and any may have stalled. */
function podToRead({ resource, executors }: SeenGraphJob, now: number): KubeObject | undefined {
  const { running, succeeded } = executors;
  const summary = bestSummary('', resource.status, succeeded);
  if (summary && !summary.truncated) return undefined;
  const pods = succeeded.length > 0 ? succeeded : running;
  return pods.at(Math.floor(now / PROGRESS_MS) % pods.length);
}

/** Events are read only while the run is held up and no pod's own status says why. */
function objectToAskAbout({ resource, job, executors }: SeenGraphJob): KubeObject | undefined {
  const { pending, running, succeeded } = executors;
  const moving = running.length + succeeded.length > 0 && !resource.status?.progress?.waiting;
  if (!job || job.spec?.suspend || moving) return undefined;
  return pending.some((pod) => whyNotStarted(pod, EXECUTOR)) ? undefined : (pending.at(0) ?? job);
}
