import { EXIT_CODES } from '../../api/executor-pod.ts';
import { RETRY_ANNOTATION } from '../../api/graph-job-status.ts';
import { clause, ranOutOfMemory } from '../pods/diagnosis.ts';
import { hasEnded, type Pod } from '../pods/pod-state.ts';
import { endedFor } from '../pods/stuck-pods.ts';
import type { Cause } from '../runtime/conditions.ts';
import { countFailures, terminationOf } from './executor-pods.ts';
import { backoffLimitOf, jobCondition, type GraphJob, type Job } from './job.ts';

/** Why the run has failed for good, if it has. */
export function runFailure(
  graphJob: GraphJob,
  job: Job | undefined,
  crashed: Pod[],
): Cause | undefined {
  const refusing = crashed.find((pod) => terminationOf(pod)?.exitCode === EXIT_CODES.badInput);
  if (refusing) {
    const message =
      terminationOf(refusing)?.message || `See kubectl logs ${refusing.metadata.name}`;
    return { reason: 'InvalidInput', message };
  }
  // FailureTarget comes first; Failed waits until every pod has ended.
  const failure = jobCondition(job, 'FailureTarget', 'Failed');
  if (!failure)
    return areRetriesSpent(graphJob, crashed) ? whyCrashed(graphJob, crashed) : undefined;
  if (failure.reason === 'DeadlineExceeded') {
    const reached = graphJob.status?.progress?.text;
    return {
      reason: 'DeadlineExceeded',
      message: `The run took longer than ${graphJob.spec.activeDeadlineSeconds} s${reached ? ` and had reached ${reached}` : ''}; raise activeDeadlineSeconds or executors.count`,
    };
  }
  if (crashed.length > 0) return whyCrashed(graphJob, crashed);
  return {
    reason: failure.reason === 'PodFailurePolicy' ? 'InvalidInput' : 'BackoffLimitExceeded',
    message: `The Job failed (${clause(failure.message)}) and its pods are gone; to see the cause, retry it with a new value in the annotation ${RETRY_ANNOTATION}`,
  };
}

/**
 * The Job overlooks some failures, such as an eviction for a full disk. A pod that is still ending
 * is waited for, since stopping the Job would delete it and its log.
 */
function areRetriesSpent({ spec, status }: GraphJob, crashed: Pod[]): boolean {
  const { failedAttempts } = countFailures(status?.executors, crashed);
  return failedAttempts > backoffLimitOf(spec) && crashed.length > 0 && crashed.every(hasEnded);
}

/** Explains the last of the crashes. */
export function whyCrashed({ spec }: GraphJob, crashed: Pod[]): Cause {
  const pod = crashed.at(-1)!;
  const { name } = pod.metadata;
  const termination = terminationOf(pod);
  // These also end in exit code 137, which would pass for a lack of memory.
  const message = whyEndedFromOutside(pod);
  if (message || !termination) {
    return { reason: 'BackoffLimitExceeded', message: message ?? whyNeverRan(pod) };
  }
  if (ranOutOfMemory(termination)) {
    const limit = spec.executors?.resources?.limits?.memory;
    const remedy = limit
      ? `at its limit of ${limit}; raise executors.resources.limits.memory`
      : 'on its node; raise executors.resources.requests.memory';
    return {
      reason: 'OutOfMemory',
      message: `Executor ${name} ran out of memory ${remedy} or executors.count`,
    };
  }
  return {
    reason: 'BackoffLimitExceeded',
    message: `Executor ${name} failed with exit code ${termination.exitCode}: ${clause(termination.message)}; see kubectl logs ${name}`,
  };
}

function whyEndedFromOutside(pod: Pod): string | undefined {
  const { name } = pod.metadata;
  if (endedFor(pod) === 'hung')
    return `Executor ${name} hung and was ended; see kubectl logs ${name}`;
  const { reason, message } = pod.status ?? {};
  if (endedFor(pod)) return undefined;
  if (!reason) {
    const isLost = /^(ContainerStatus)?Unknown$/.test(terminationOf(pod)?.reason ?? '');
    return isLost
      ? `The node lost executor ${name}, as it does when it restarts; raise backoffLimit if that is common`
      : undefined;
  }
  const remedy = /ephemeral|emptydir/i.test(message ?? '')
    ? 'raise ephemeral-storage in executors.resources, or mount a larger volume on /tmp'
    : 'check executors.resources';
  return `The node ended executor ${name} (${reason}: ${clause(message)}); ${remedy}`;
}

function whyNeverRan({ metadata: { name }, status }: Pod): string {
  // The last, since sidecars that started before it are then stopped.
  const init = status?.initContainerStatuses?.findLast(({ state }) => state?.terminated?.exitCode);
  if (!init) return `Executor ${name} failed before it started; see kubectl describe pod ${name}`;
  const { exitCode, message } = init.state!.terminated!;
  return `The init container ${init.name} failed with exit code ${exitCode}: ${clause(message)}; see kubectl logs ${name} -c ${init.name}`;
}
