import { SCHEDULED_TIME_ANNOTATION, type CronGraphJobSpec } from '../../api/cron-graph-job.ts';
import type { Objects } from '../kube/objects.ts';
import type { Action } from '../runtime/controller.ts';

export type Run = Objects['GraphJob'];

/** 0 for a run that was made by hand. */
export function scheduledTimeOf({ metadata }: Run): number {
  return Date.parse(metadata.annotations?.[SCHEDULED_TIME_ANNOTATION] ?? '') || 0;
}

export function newestFirst(runs: Run[]): Run[] {
  return runs.toSorted((a, b) => scheduledTimeOf(b) - scheduledTimeOf(a));
}

export function isActive({ metadata, status }: Run): boolean {
  return !status?.completionTime && !metadata.deletionTimestamp;
}

export function deletion(run: Run): Action {
  return { verb: 'delete', kind: 'GraphJob', object: run };
}

/** A run stays until the status has recorded it, since until then it is the only proof that it ran. */
export function pruneHistory(spec: CronGraphJobSpec, runs: Run[], recordedUpTo: number): Action[] {
  const beyond = (phase: string, limit: number): Run[] =>
    newestFirst(runs.filter(({ status }) => status?.phase === phase)).slice(limit);
  return [
    ...beyond('Succeeded', spec.successfulJobsHistoryLimit),
    ...beyond('Failed', spec.failedJobsHistoryLimit),
  ]
    .filter((run) => scheduledTimeOf(run) <= recordedUpTo && !run.metadata.deletionTimestamp)
    .map(deletion);
}
