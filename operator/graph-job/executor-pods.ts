import { EXIT_CODES } from '../../api/executor-pod.ts';
import { containerOf, isLive, oldestFirst, type Pod, type Termination } from '../pods/pod-state.ts';
import { EXECUTOR } from './job.ts';

/** A run's pods by the state of their executor, each list oldest first. */
export interface ExecutorPods {
  pending: Pod[];
  running: Pod[];
  succeeded: Pod[];
  /** Those that failed by themselves, rather than being stopped or evicted. */
  crashed: Pod[];
  anyStarted: boolean;
}

export function terminationOf(pod: Pod): Termination | undefined {
  return containerOf(pod, EXECUTOR.container)?.state?.terminated;
}

export function sortExecutors(unordered: Pod[]): ExecutorPods {
  const pods = oldestFirst(unordered);
  const unfinished = pods.filter((pod) => isLive(pod) && !terminationOf(pod));
  return {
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
  const disrupted = pod.status?.conditions?.some(
    ({ type, status }) => type === 'DisruptionTarget' && status === 'True',
  );
  if (disrupted || pod.metadata.deletionTimestamp) return false;
  const exitCode = terminationOf(pod)?.exitCode;
  if (exitCode === undefined) return pod.status?.phase === 'Failed';
  return exitCode !== 0 && exitCode !== EXIT_CODES.stopped;
}
