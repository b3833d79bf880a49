import { RETRY_ANNOTATION, type GraphJobStatus } from '../../api/graph-job-status.ts';
import { lostAt } from '../pods/pod-state.ts';
import type { Action, Decision } from '../runtime/controller.ts';
import { hasJobEnded, type GraphJob } from './job.ts';
import { PROGRESS_MS, type SeenGraphJob } from './observe.ts';
import { currentFinalStatus, startingStatus } from './status.ts';

export function isRetryRequested({ metadata, status }: GraphJob): boolean {
  const request = metadata.annotations?.[RETRY_ANNOTATION];
  return status?.phase === 'Failed' && request !== undefined && request !== status.lastRetryRequest;
}

/** Removes what the failed run left, then gives the GraphJob the status of a new one. */
export function retry(seen: SeenGraphJob, now: number): Decision<GraphJobStatus> {
  const { resource, job, cleanup, cleanupJob, executors } = seen;
  const recheckAt = now + PROGRESS_MS;
  const over = [job, cleanupJob && hasJobEnded(cleanupJob) ? cleanupJob : undefined];
  const actions = over.flatMap((object): Action[] =>
    object && !object.metadata.deletionTimestamp ? [{ verb: 'delete', kind: 'Job', object }] : [],
  );
  // The new run would count their failures as its own.
  const pod = executors.all.find((one) => now < lostAt(one));
  const obstacle =
    (job && 'the old Job to go') ??
    (cleanupJob && 'the clean-up to end') ??
    (cleanup && `the clean-up; delete the PodTemplate ${cleanup.metadata.name} if none starts`) ??
    (pod && `the old pod ${pod.metadata.name} to go; delete it if it stays`);
  if (obstacle) {
    const message = `The retry waits for ${obstacle}`;
    return { actions, recheckAt, status: { ...currentFinalStatus(resource), message } };
  }
  const retries = (resource.status!.retries ?? 0) + 1;
  return {
    status: { ...startingStatus(resource, now), retries },
    notices: [
      { type: 'Normal', reason: 'Retried', message: `Running the job again (retry ${retries})` },
    ],
    final: true,
    recheckAt: now,
  };
}
