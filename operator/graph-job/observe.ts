import type { StatusSummary } from '../../api/graph-job-status.ts';
import { isPredecessorCleaning } from '../cleanup/predecessor.ts';
import { cleanupName } from '../cleanup/template.ts';
import { LABELS } from '../kube/labels.ts';
import { isOwnedBy, type Address, type KubeObject, type Objects } from '../kube/objects.ts';
import { whyNotStarted } from '../pods/diagnosis.ts';
import { containerOf, type Pod } from '../pods/pod-state.ts';
import type { Observation, Reader } from '../runtime/controller.ts';
import { sortExecutors, terminationOf, type ExecutorPods } from './executor-pods.ts';
import { EXECUTOR, type GraphJob, type Job } from './job.ts';
import { bestSummary } from './reports.ts';
import { SUMMARY, summaryJobName } from './summary-job.ts';

export interface SeenGraphJob extends Observation {
  resource: GraphJob;
  job?: Job;
  /** A Job of this name exists, but is not ours. */
  nameTaken: boolean;
  predecessorCleaning?: boolean;
  cleanup?: Objects['PodTemplate'];
  cleanupJob?: Job;
  executors: ExecutorPods;
  /** The Job that fetches a lost summary, and those of its pods that have done so. */
  fetch?: { job: Job; done: Pod[] };
  reporter?: Pod;
  /** The end of the reporter's log. */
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
  const cleanupAddress = { namespace, name: cleanupName(resource.metadata.name, uid) };
  const [namesake, cleanup, pods] = await Promise.all([
    reader.get('Job', address),
    reader.get('PodTemplate', cleanupAddress),
    reader.labelled('Pod', namespace, LABELS.run, uid),
  ]);
  const job = namesake && isOwnedBy(namesake, resource) ? namesake : undefined;
  const executors = sortExecutors(pods);
  const fetch = await observeFetch(reader, resource, job);
  const seen = { resource, job, nameTaken: job !== namesake, cleanup, executors, fetch, log: '' };
  // After the template, which goes only once its Job exists.
  if (resource.status?.phase === 'Failed')
    return { ...seen, cleanupJob: await reader.get('Job', cleanupAddress) };
  return resource.status?.completionTime ? seen : observeActivity(reader, seen, now);
}

async function observeActivity(
  reader: Reader,
  seen: SeenGraphJob,
  now: number,
): Promise<SeenGraphJob> {
  const { resource, job, fetch } = seen;
  const [fetcher] = fetch?.done ?? [];
  const reporter = fetcher ?? podToRead(seen, now);
  const suspect = objectToAskAbout(seen);
  return {
    ...seen,
    predecessorCleaning: !job && (await isPredecessorCleaning(reader, resource)),
    reporter,
    log: reporter ? await reader.logTail(reporter, fetcher ? SUMMARY : EXECUTOR.container) : '',
    warning: suspect && (await reader.latestWarning(suspect)),
  };
}

async function observeFetch(
  reader: Reader,
  resource: GraphJob,
  executorJob?: Job,
): Promise<SeenGraphJob['fetch']> {
  if (!executorJob?.status?.succeeded && resource.status?.progress?.stage !== 'done')
    return undefined;
  const { namespace, uid } = resource.metadata;
  const job = await reader.get('Job', { namespace, name: summaryJobName(resource) });
  if (!job) return undefined;
  const pods = await reader.labelled('Pod', namespace, LABELS.summaryOf, uid);
  return {
    job,
    done: pods.filter((pod) => containerOf(pod, SUMMARY)?.state?.terminated?.exitCode === 0),
  };
}

export function summaryOf({
  resource,
  executors,
  fetch,
  log,
}: SeenGraphJob): StatusSummary | undefined {
  const endings = [
    ...executors.succeeded.map(terminationOf),
    ...(fetch?.done ?? []).map((pod) => containerOf(pod, SUMMARY)?.state?.terminated),
  ];
  return bestSummary(
    log,
    resource.status,
    endings.map((ending) => ending?.message),
  );
}

/** One log a pass, taking turns: any executor may be the one at work, and any may have stalled. */
function podToRead(seen: SeenGraphJob, now: number): Pod | undefined {
  const { running, succeeded } = seen.executors;
  const summary = summaryOf(seen);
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
