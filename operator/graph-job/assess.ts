import { CLUSTER_DEFAULTS } from '../../api/graph-job.ts';
import { causeOfWarning, whyNotStarted } from '../pods/diagnosis.ts';
import type { PodDefaults } from '../pods/pod-defaults.ts';
import { RETRY_MS } from '../runtime/causes.ts';
import { holds, type Cause } from '../runtime/conditions.ts';
import { runFailure, whyCrashed } from './failure.ts';
import {
  EXECUTOR,
  executorCount,
  queueOf,
  setSuspended,
  stopJob,
  wasStopped,
  type Job,
} from './job.ts';
import { launch } from './launch.ts';
import { PROGRESS_MS, type SeenGraphJob } from './observe.ts';
import { repair } from './repair.ts';
import { latestProgress } from './reports.ts';
import { underProgressDeadline } from './stall.ts';
import { STARTING, type Standing } from './standing.ts';
import { success } from './success.ts';

/** Reasons for not running that call for no one's attention. */
export const ORDINARY_WAITS = ['Starting', 'CleaningUp', 'Queued', 'Suspended', 'SchedulingGated'];

/** How long a job that was deleted and applied again waits for its old run to free the output. */
const PREDECESSOR_MS = 60_000;

export function hasStarted({ resource, executors }: SeenGraphJob): boolean {
  return executors.anyStarted || holds(resource.status?.conditions, 'Started');
}

/** The first step that has something to say decides. */
export function assess(seen: SeenGraphJob, defaults: PodDefaults, now: number): Standing {
  return (
    success(seen, defaults, now) ??
    failure(seen) ??
    suspension(seen) ??
    queueing(seen.job) ??
    attempt(seen, defaults, now)
  );
}

function attempt(seen: SeenGraphJob, defaults: PodDefaults, now: number): Standing {
  const standing = seen.job ? activity(seen, seen.job, now) : creation(seen, defaults, now);
  if (standing.phase === 'Failed') return standing;
  return (hasStarted(seen) ? underProgressDeadline : underStartDeadline)(seen, standing, now);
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

function creation(seen: SeenGraphJob, defaults: PodDefaults, now: number): Standing {
  const age = now - Date.parse(seen.resource.metadata.creationTimestamp);
  if (seen.predecessorCleaning && age < PREDECESSOR_MS) {
    const message = 'Waiting for the clean-up after an earlier GraphJob of this name';
    return {
      phase: 'Pending',
      cause: { reason: 'CleaningUp', message },
      recheckAt: now + PROGRESS_MS,
    };
  }
  const outcome = launch(seen, defaults);
  if (Array.isArray(outcome)) return { phase: 'Pending', cause: STARTING, actions: outcome };
  if (['InvalidSpec', 'PathNotOnVolume'].includes(outcome.reason))
    return { phase: 'Failed', cause: outcome };
  return { phase: 'Pending', cause: outcome, recheckAt: now + RETRY_MS };
}

function activity(seen: SeenGraphJob, job: Job, now: number): Standing {
  if (wasStopped(job))
    return { phase: 'Pending', cause: STARTING, actions: [setSuspended(job, false)] };
  const standing = executing(seen, now);
  if (standing.phase === 'Failed' || job.metadata.deletionTimestamp) return standing;
  const repairs = repair(seen, job, now);
  const recheckAt = Math.min(standing.recheckAt!, repairs.recheckAt ?? Infinity);
  return { ...standing, ...repairs, recheckAt };
}

function executing(seen: SeenGraphJob, now: number): Standing {
  const { resource, executors, log } = seen;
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
  const { pending, running, unreachable, crashed } = executors;
  if (unreachable.length > 0) {
    const message = `The node of executor ${unreachable[0].metadata.name} does not answer; the pod is replaced once Kubernetes evicts it, which takes five minutes unless executors.tolerations say otherwise`;
    return { reason: 'NodeUnreachable', message };
  }
  const stuck = pending.map((pod) => whyNotStarted(pod, EXECUTOR)).find(Boolean);
  if (stuck) return stuck;
  if (crashed.length > 0 && running.length + pending.length < executorCount(resource.spec)) {
    return { reason: 'Retrying', message: `Retrying: ${whyCrashed(resource, crashed).message}` };
  }
  return warning && causeOfWarning(warning, EXECUTOR);
}

/** One executor is enough to start, and time spent suspended or queued does not count. */
function underStartDeadline(seen: SeenGraphJob, standing: Standing, now: number): Standing {
  if (standing.phase !== 'Pending') return standing;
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
