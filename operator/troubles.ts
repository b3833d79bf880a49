// What the alert rules watch.
import { InputError } from '../api/errors.ts';
import { readSchedule } from '../api/schedule.ts';
import { jobCondition, type GraphJob, type Job } from './graph-job/job.ts';
import { LABELS } from './kube/labels.ts';
import type { Objects } from './kube/objects.ts';
import { findCondition } from './runtime/conditions.ts';
import type { Troubles } from './runtime/metrics.ts';

interface Resources {
  graphJobs: GraphJob[];
  schedules: Objects['CronGraphJob'][];
  jobs: Job[];
}

/** Every job is without progress for a moment while it starts. */
const STALLED_MS = 300_000;

export function countTroubles({ graphJobs, schedules, jobs }: Resources, now: number): Troubles {
  const cleanups = jobs.filter(({ metadata }) => metadata.labels?.[LABELS.cleanupOf]);
  return {
    stalledJobs: graphJobs.filter((graphJob) => isStalled(graphJob, now)).length,
    overdueSchedules: schedules.filter((schedule) => isOverdue(schedule, now)).length,
    failedCleanups: cleanups.filter((job) => jobCondition(job, 'Failed')).length,
  };
}

/** A job that is suspended or queued has no start time. */
function isStalled({ status }: GraphJob, now: number): boolean {
  const progressing = findCondition(status?.conditions, 'Progressing');
  if (!status?.startTime || status.completionTime || progressing?.status !== 'False') return false;
  const since = Math.max(Date.parse(status.startTime), Date.parse(progressing.lastTransitionTime!));
  return progressing.reason === 'NoProgress' || now >= since + STALLED_MS;
}

/** Two scheduled times have passed with no success, so at least one run has had a whole period. */
function isOverdue({ metadata, spec, status }: Objects['CronGraphJob'], now: number): boolean {
  if (spec.suspend) return false;
  try {
    const schedule = readSchedule(spec.schedule, spec.timeZone);
    const first = schedule.after(
      Date.parse(status?.lastSuccessfulTime ?? metadata.creationTimestamp),
    );
    return first !== undefined && now >= (schedule.after(first) ?? Infinity);
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}
