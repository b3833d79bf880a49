import { createHash } from 'node:crypto';
import { RUN_NOW_ANNOTATION } from '../../api/cron-graph-job.ts';
import type { Objects } from '../kube/objects.ts';

export interface RunRequest {
  value: string;
  /** It follows from the value and the last recorded run, so that a request starts exactly one. */
  name: string;
}

/** The request for a run that the status has not recorded yet, if any. */
export function openRequest({ metadata, status }: Objects['CronGraphJob']): RunRequest | undefined {
  const value = metadata.annotations?.[RUN_NOW_ANNOTATION];
  if (value === undefined || value === status?.lastRunNowRequest) return undefined;
  const digest = createHash('sha256').update(`${status?.lastScheduleTime}\n${value}`).digest('hex');
  return { value, name: `${metadata.name}-m${digest.slice(0, 7)}` };
}

/** The time names the run's folder, so it is after the last run's, and on no scheduled minute. */
export function timeOfRequestedRun(now: number, lastStarted: number): number {
  const time = Math.max(now - (now % 1000), lastStarted + 1000);
  return time % 60_000 === 0 ? time + 1000 : time;
}
