import { EXIT_CODES } from '../../api/executor-pod.ts';
import type { ExecutorCounts } from '../../api/graph-job-status.ts';
import {
  containerOf,
  hasEnded,
  isLive,
  oldestFirst,
  type Pod,
  type Termination,
} from '../pods/pod-state.ts';
import { EXECUTOR } from './job.ts';

/** A run's pods by the state of their executor, each list oldest first. */
export interface ExecutorPods {
  all: Pod[];
  pending: Pod[];
  running: Pod[];
  succeeded: Pod[];
  /** Those that failed by themselves, rather than being stopped or disrupted. */
  crashed: Pod[];
  anyStarted: boolean;
}

export const INDEX_KEY = 'batch.kubernetes.io/job-completion-index';

/** On a pod that the controller has ended: why. */
export const ENDED_ANNOTATION = 'graphjob.io/ended';

export function indexOf({ metadata }: Pod): number {
  return Number(metadata.annotations?.[INDEX_KEY]);
}

export function endedFor({ metadata }: Pod): string | undefined {
  return metadata.annotations?.[ENDED_ANNOTATION];
}

export function terminationOf(pod: Pod): Termination | undefined {
  return containerOf(pod, EXECUTOR.container)?.state?.terminated;
}

export function sortExecutors(unordered: Pod[]): ExecutorPods {
  const pods = oldestFirst(unordered);
  const unfinished = pods.filter((pod) => isLive(pod) && !terminationOf(pod));
  return {
    all: pods,
    pending: unfinished.filter((pod) => !isRunning(pod)),
    running: unfinished.filter(isRunning),
    succeeded: pods.filter((pod) => terminationOf(pod)?.exitCode === 0),
    crashed: pods.filter(hasCrashed),
    // A pod that is deleted while it waits is reported as terminated, but has no container.
    anyStarted: pods.some((pod) => isRunning(pod) || terminationOf(pod)?.containerID !== undefined),
  };
}

function isRunning(pod: Pod): boolean {
  return containerOf(pod, EXECUTOR.container)?.state?.running !== undefined;
}

function hasCrashed(pod: Pod): boolean {
  // Such an executor may well exit as if it had been stopped.
  if (hasEnded(pod) && (endedFor(pod) === 'hung' || wasEvictedForOwnUse(pod))) return true;
  if (wasDisrupted(pod) || pod.metadata.deletionTimestamp) return false;
  const exitCode = terminationOf(pod)?.exitCode;
  if (exitCode === undefined) return pod.status?.phase === 'Failed';
  return exitCode !== 0 && exitCode !== EXIT_CODES.stopped;
}

function wasDisrupted({ status }: Pod): boolean {
  return (status?.conditions ?? []).some(
    ({ type, status }) => type === 'DisruptionTarget' && status === 'True',
  );
}

/** Past a limit on its disk, or past its request on a node that ran short of memory. */
function wasEvictedForOwnUse(pod: Pod): boolean {
  const { reason, message = '' } = pod.status ?? {};
  if (reason !== 'Evicted') return false;
  return !wasDisrupted(pod) || /exceed(s|ed) |larger consumption of memory/.test(message);
}

/** The crashes so far, those of pods that have since been removed included. */
export function countFailures(
  before: ExecutorCounts | undefined,
  crashed: Pod[],
): Pick<ExecutorCounts, 'failedAttempts' | 'lastFailureTime'> {
  const { failedAttempts = 0, lastFailureTime } = before ?? {};
  const times = crashed.flatMap((pod) => terminationOf(pod)?.finishedAt ?? []).sort();
  const newer = times.filter((time) => time > (lastFailureTime ?? ''));
  // A count with no time may already include these pods.
  const added = lastFailureTime === undefined ? 0 : newer.length;
  return {
    failedAttempts: Math.max(crashed.length, failedAttempts + added),
    lastFailureTime: newer.at(-1) ?? lastFailureTime,
  };
}
