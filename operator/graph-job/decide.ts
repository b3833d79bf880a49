import type { GraphJobStatus } from '../../api/graph-job-status.ts';
import { mayHaveLeftScratch } from '../cleanup/template.ts';
import type { PodDefaults } from '../pods/pod-defaults.ts';
import { findCondition } from '../runtime/conditions.ts';
import type { Action, Decision } from '../runtime/controller.ts';
import { assess } from './assess.ts';
import { stopJob } from './job.ts';
import { creationNotices, noticesOf } from './notices.ts';
import type { SeenGraphJob } from './observe.ts';
import { isRetryRequested, retry } from './retry.ts';
import { currentFinalStatus, isFinal, statusOf } from './status.ts';

/**
 * After bad input the Job fails by itself, unless a sidecar keeps the pod alive. Stopping it any
 * sooner would delete the pod, which still counts as running, and its log.
 */
const JOB_FAILS_WITHIN_MS = 30_000;

export function decideGraphJob(
  seen: SeenGraphJob,
  defaults: PodDefaults,
  now: number,
): Decision<GraphJobStatus> {
  const { status: before } = seen.resource;
  if (before?.completionTime) return afterTheEnd(seen, before, now);
  const standing = assess(seen, defaults, now);
  const status = statusOf(seen, standing, now);
  const final = isFinal(standing.phase);
  const notices = [...noticesOf(seen, status), ...creationNotices(standing.actions)];
  return {
    actions: standing.actions,
    status,
    notices,
    final,
    recheckAt: final ? now : standing.recheckAt,
  };
}

/** The outcome is stored before the Job is touched, and only a retry changes it. */
function afterTheEnd(
  seen: SeenGraphJob,
  status: GraphJobStatus,
  now: number,
): Decision<GraphJobStatus> {
  const { resource, job, cleanup, fetch } = seen;
  const forget: Action[] =
    cleanup && !mayHaveLeftScratch(status)
      ? [{ verb: 'delete', kind: 'PodTemplate', object: cleanup }]
      : [];
  if (isRetryRequested(resource)) {
    const decision = retry(seen, now);
    return { ...decision, actions: [...(decision.actions ?? []), ...forget] };
  }
  const endedAt = Date.parse(status.completionTime!);
  const refusedInput = findCondition(status.conditions, 'Failed')?.reason === 'InvalidInput';
  const stopAt = endedAt + (refusedInput ? JOB_FAILS_WITHIN_MS : 0);
  const expiry = endedAt + (resource.spec.ttlSecondsAfterFinished ?? Infinity) * 1000;

  const actions = [...(now >= stopAt ? stopJob(job) : []), ...forget];
  // One that failed stays, for its log.
  if (fetch && status.graph) actions.push({ verb: 'delete', kind: 'Job', object: fetch.job });
  if (now >= expiry)
    return { actions: [...actions, { verb: 'delete', kind: 'GraphJob', object: resource }] };

  const next = Math.min(expiry, now < stopAt ? stopAt : Infinity);
  return {
    actions,
    status: currentFinalStatus(resource),
    recheckAt: Number.isFinite(next) ? next : undefined,
  };
}
