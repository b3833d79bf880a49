import type { Phase } from '../../api/graph-job-status.ts';
import { CLUSTER_DEFAULTS } from '../../api/graph-job.ts';
import { causeOfWarning, whyNotStarted } from '../pods/diagnosis.ts';
import type { ImageSettings } from '../pods/pod-template.ts';
import { RETRY_MS } from '../runtime/causes.ts';
import { holds, type Cause } from '../runtime/conditions.ts';
import type { Action } from '../runtime/controller.ts';
import { terminationOf } from './executor-pods.ts';
import { runFailure, whyCrashed } from './failure.ts';
import {
  EXECUTOR,
  executorCount,
  hasJobEnded,
  queueOf,
  setSuspended,
  stopJob,
  wasStopped,
  type Job,
} from './job.ts';
import { launch } from './launch.ts';
import { PROGRESS_MS, type SeenGraphJob } from './observe.ts';
import { latestProgress } from './reports.ts';

/** Where an unfinished GraphJob stands, and what to do about it. */
export interface Standing {
  phase: Phase;
  cause: Cause;
  actions?: Action[];
  recheckAt?: number;
}

/** Reasons for not running that call for no one's attention. */
export const ORDINARY_WAITS = ['Starting', 'CleaningUp', 'Queued', 'Suspended', 'SchedulingGated'];

/** How long the other executors get to end by themselves once one has the whole result. */
const STRAGGLER_MS = 15_000;

/** How long a job that was deleted and applied again waits for its old run to free the output. */
const PREDECESSOR_MS = 60_000;

const STARTING: Cause = { reason: 'Starting', message: "Waiting for the executors' pods to start" };

export function hasStarted({ resource, executors }: SeenGraphJob): boolean {
  return executors.anyStarted || holds(resource.status?.conditions, 'Started');
}

/** The first step that has something to say decides. */
export function assess(seen: SeenGraphJob, image: ImageSettings, now: number): Standing {
  return (
    success(seen, now) ??
    failure(seen) ??
    suspension(seen) ??
    queueing(seen.job) ??
    underStartDeadline(
      seen,
      seen.job ? activity(seen, seen.job, now) : creation(seen, image, now),
      now,
    )
  );
}

function success({ resource, job, executors }: SeenGraphJob, now: number): Standing | undefined {
  const { succeeded } = executors;
  if (succeeded.length === 0 && !job?.status?.succeeded && !resource.status?.graph)
    return undefined;
  const ends = succeeded.map((pod) => Date.parse(terminationOf(pod)!.finishedAt ?? '') || 0);
  const patienceEnds = ends.length > 0 ? Math.min(...ends) + STRAGGLER_MS : now;
  if (job && !hasJobEnded(job) && now < patienceEnds) {
    const cause = {
      reason: 'Finishing',
      message: 'The result is written; the last executors are exiting',
    };
    return { phase: 'Running', cause, recheckAt: patienceEnds };
  }
  const message = `The result is in ${resource.spec.output.uri}`;
  return { phase: 'Succeeded', cause: { reason: 'Succeeded', message } };
}

function failure({ resource, job, executors }: SeenGraphJob): Standing | undefined {
  const cause = runFailure(resource, job, executors.crashed);
  return cause && { phase: 'Failed', cause };
}

function suspension({ resource, job }: SeenGraphJob): Standing | undefined {
  if (!resource.spec.suspend) return undefined;
  const cause = { reason: 'Suspended', message: 'Set spec.suspend to false to resume' };
  return { phase: 'Suspended', cause, actions: stopJob(job) };
}

function queueing(job: Job | undefined): Standing | undefined {
  if (!job?.spec?.suspend || wasStopped(job)) return undefined;
  const queue = queueOf(job);
  const message = queue
    ? `Waiting for admission to the queue ${queue}`
    : `Something else has suspended the Job ${job.metadata.name}; waiting for it to be resumed`;
  return { phase: 'Pending', cause: { reason: 'Queued', message } };
}

function creation(seen: SeenGraphJob, image: ImageSettings, now: number): Standing {
  const age = now - Date.parse(seen.resource.metadata.creationTimestamp);
  if (seen.predecessorCleaning && age < PREDECESSOR_MS) {
    const message = 'Waiting for the clean-up after an earlier GraphJob of this name';
    return {
      phase: 'Pending',
      cause: { reason: 'CleaningUp', message },
      recheckAt: now + PROGRESS_MS,
    };
  }
  const outcome = launch(seen, image);
  if (Array.isArray(outcome)) return { phase: 'Pending', cause: STARTING, actions: outcome };
  if (['InvalidSpec', 'PathNotOnVolume'].includes(outcome.reason))
    return { phase: 'Failed', cause: outcome };
  return { phase: 'Pending', cause: outcome, recheckAt: now + RETRY_MS };
}

function activity(seen: SeenGraphJob, job: Job, now: number): Standing {
  const { resource, executors, log } = seen;
  if (wasStopped(job))
    return { phase: 'Pending', cause: STARTING, actions: [setSuspended(job, false)] };
  const holdUp = whyExecutorsAreMissing(seen);
  if (executors.running.length === 0) {
    if (holdUp?.reason === 'InvalidImageName') return { phase: 'Failed', cause: holdUp };
    // The phase does not fall back while a failed executor is being replaced.
    const phase = resource.status?.phase === 'Running' ? 'Running' : 'Pending';
    return { phase, cause: holdUp ?? STARTING, recheckAt: now + RETRY_MS };
  }
  const waiting = latestProgress(resource.status?.progress, log)?.waiting;
  const running = `${executors.running.length} of ${executorCount(resource.spec)} executors are running`;
  const message = [waiting?.replace(/\.$/, ''), running, holdUp?.message]
    .filter(Boolean)
    .join('. ');
  const cause = { reason: waiting ? 'WaitingForExecutors' : 'Running', message };
  return { phase: 'Running', cause, recheckAt: now + PROGRESS_MS };
}

function whyExecutorsAreMissing({ resource, executors, warning }: SeenGraphJob): Cause | undefined {
  const { pending, running, crashed } = executors;
  const stuck = pending.map((pod) => whyNotStarted(pod, EXECUTOR)).find(Boolean);
  if (stuck) return stuck;
  if (crashed.length > 0 && running.length + pending.length < executorCount(resource.spec)) {
    return { reason: 'Retrying', message: `Retrying: ${whyCrashed(resource, crashed).message}` };
  }
  return warning && causeOfWarning(warning, EXECUTOR);
}

/** One executor is enough to start, and time spent suspended or queued does not count. */
function underStartDeadline(seen: SeenGraphJob, standing: Standing, now: number): Standing {
  if (standing.phase !== 'Pending' || hasStarted(seen)) return standing;
  const { spec, status } = seen.resource;
  const seconds = spec.startDeadlineSeconds ?? CLUSTER_DEFAULTS.startDeadlineSeconds;
  const deadline = (status?.startTime ? Date.parse(status.startTime) : now) + seconds * 1000;
  if (now < deadline)
    return { ...standing, recheckAt: Math.min(standing.recheckAt ?? deadline, deadline) };
  const detail =
    standing.cause === STARTING
      ? 'Raise startDeadlineSeconds if nodes or images take longer'
      : standing.cause.message;
  const message = `No executor started within ${seconds} s. ${detail}`;
  return { phase: 'Failed', cause: { reason: 'StartDeadlineExceeded', message } };
}
