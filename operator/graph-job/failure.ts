import { EXIT_CODES } from '../../api/executor-pod.ts';
import { clause, ranOutOfMemory } from '../pods/diagnosis.ts';
import type { Pod } from '../pods/pod-state.ts';
import type { Cause } from '../runtime/conditions.ts';
import { terminationOf } from './executor-pods.ts';
import { jobCondition, type GraphJob, type Job } from './job.ts';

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
  if (!failure) return undefined;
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
    message: `The Job failed (${clause(failure.message)}) and its pods are gone; apply the GraphJob again to see the cause`,
  };
}

/** Explains the last of the crashes. */
export function whyCrashed({ spec }: GraphJob, crashed: Pod[]): Cause {
  const pod = crashed.at(-1)!;
  const { name } = pod.metadata;
  const termination = terminationOf(pod);
  // An eviction for a full temporary folder also ends in exit code 137, but gives its own reason.
  if (!termination || pod.status?.reason) {
    return {
      reason: 'BackoffLimitExceeded',
      message: `The node ended executor ${name} (${pod.status?.reason ?? 'Failed'}: ${clause(pod.status?.message)}); check executors.resources`,
    };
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
