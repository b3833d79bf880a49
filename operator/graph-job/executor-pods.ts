import { EXIT_CODES } from '../../api/executor-pod.ts';
import type { ExecutorCounts } from '../../api/graph-job-status.ts';
import {
  containerOf,
  hasEnded,
  isLive,
  isOnSilentNode,
  oldestFirst,
  type Pod,
  type Termination,
} from '../pods/pod-state.ts';
import { endedFor } from '../pods/stuck-pods.ts';
import { EXECUTOR } from './job.ts';

/** A run's pods by the state of their executor, each list oldest first. */
export interface ExecutorPods {
  all: Pod[];
  pending: Pod[];
  running: Pod[];
  /** Those that were running when their node last answered. */
  unreachable: Pod[];
  succeeded: Pod[];
  /** Those that failed by themselves, rather than being stopped or disrupted. */
  crashed: Pod[];
  anyStarted: boolean;
}

const KILLED = 137;

export const INDEX_KEY = 'batch.kubernetes.io/job-completion-index';

export function indexOf({ metadata }: Pod): number {
  return Number(metadata.annotations?.[INDEX_KEY]);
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
    running: unfinished.filter((pod) => isRunning(pod) && !isOnSilentNode(pod)),
    unreachable: unfinished.filter((pod) => isRunning(pod) && isOnSilentNode(pod)),
    succeeded: pods.filter((pod) => terminationOf(pod)?.exitCode === 0),
    crashed: pods.filter((pod) => hasCrashed(pod) || keepsFillingDisks(pod, pods)),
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
  // The kubelet may report a kill first, and the disruption behind it only as the pod ends.
  if (exitCode === KILLED) return hasEnded(pod);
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

/** The kubelet does not say who filled a node's disk, so an executor is blamed the second time. */
function keepsFillingDisks(pod: Pod, pods: Pod[]): boolean {
  const metFullDisk = ({ status }: Pod): boolean =>
    status?.reason === 'Evicted' && /low on resource: ephemeral-storage/.test(status.message ?? '');
  if (!hasEnded(pod) || !metFullDisk(pod)) return false;
  return pod !== pods.find((other) => indexOf(other) === indexOf(pod) && metFullDisk(other));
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
