import type { GraphJobStatus } from '../../api/graph-job-status.ts';
import { mayHaveLeftScratch } from '../cleanup/template.ts';
import type { ImageSettings } from '../pods/pod-template.ts';
import { findCondition } from '../runtime/conditions.ts';
import type { Decision } from '../runtime/controller.ts';
import { assess } from './assess.ts';
import { stopJob } from './job.ts';
import { noticesOf } from './notices.ts';
import type { SeenGraphJob } from './observe.ts';
import { isFinal, statusOf } from './status.ts';

/**
 * After bad input the Job fails by itself, unless a sidecar keeps the pod alive. Stopping it any
 * sooner would delete the pod, which still counts as running, and its log.
 */
const JOB_FAILS_WITHIN_MS = 30_000;

export function decideGraphJob(
  seen: SeenGraphJob,
  image: ImageSettings,
  now: number,
): Decision<GraphJobStatus> {
  const { status: before } = seen.resource;
  if (before?.completionTime) return afterTheEnd(seen, before, now);
  const standing = assess(seen, image, now);
  const status = statusOf(seen, standing, now);
  const final = isFinal(standing.phase);
  const notices = noticesOf(seen, status);
  if (standing.actions?.some(({ verb }) => verb === 'create')) {
    notices.push({
      type: 'Normal',
      reason: 'JobCreated',
      message: `Created the Job ${seen.resource.metadata.name}`,
    });
  }
  return {
    actions: standing.actions,
    status,
    notices,
    final,
    recheckAt: final ? now : standing.recheckAt,
  };
}

/** The outcome is stored before the Job is touched, and nothing that happens later changes it. */
function afterTheEnd(
  { resource, job, cleanup }: SeenGraphJob,
  status: GraphJobStatus,
  now: number,
): Decision<GraphJobStatus> {
  const endedAt = Date.parse(status.completionTime!);
  const refusedInput = findCondition(status.conditions, 'Failed')?.reason === 'InvalidInput';
  const stopAt = endedAt + (refusedInput ? JOB_FAILS_WITHIN_MS : 0);
  const expiry = endedAt + (resource.spec.ttlSecondsAfterFinished ?? Infinity) * 1000;

  const actions = now >= stopAt ? stopJob(job) : [];
  if (cleanup && !mayHaveLeftScratch(status)) {
    actions.push({ verb: 'delete', kind: 'PodTemplate', object: cleanup });
  }
  if (now >= expiry)
    return { actions: [...actions, { verb: 'delete', kind: 'GraphJob', object: resource }] };

  // `kubectl wait` ignores a condition from before the last edit, such as one to the TTL.
  const observedGeneration = resource.metadata.generation;
  const conditions = status.conditions?.map((condition) => ({ ...condition, observedGeneration }));
  const next = Math.min(expiry, now < stopAt ? stopAt : Infinity);
  return {
    actions,
    status: { ...status, observedGeneration, conditions },
    recheckAt: Number.isFinite(next) ? next : undefined,
  };
}
