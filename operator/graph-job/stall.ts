import { formatTime } from '../../api/conditions.ts';
import { findCondition } from '../runtime/conditions.ts';
import { PROGRESS_MS, type SeenGraphJob } from './observe.ts';
import { latestProgress } from './reports.ts';
import type { Standing } from './standing.ts';

const NO_PROGRESS_MS = 300_000;

/** Says when a run that has started stands still, and fails it at `progressDeadlineSeconds`. */
export function underProgressDeadline(
  seen: SeenGraphJob,
  standing: Standing,
  now: number,
): Standing {
  const { spec, status } = seen.resource;
  const started = findCondition(status?.conditions, 'Started');
  if (started?.status !== 'True' || !status?.startTime) return standing;
  if (isBlind(seen) && !hasReportedStall(seen)) return standing;

  const progress = latestProgress(status.progress, seen.log);
  const times = [progress?.time, status.startTime, started.lastTransitionTime];
  const since = Math.max(...times.map((time) => Date.parse(time ?? '') || 0));
  const deadlineMs = (spec.progressDeadlineSeconds ?? Infinity) * 1000;
  if (now < since + Math.min(NO_PROGRESS_MS, deadlineMs / 2)) return standing;

  const { reason, message } = standing.cause;
  const hint = reason === 'Running' ? '; their logs may show slow storage or a long query' : '';
  const what = `No progress since ${formatTime(since)}${progress ? `, at ${progress.text}` : ''}. ${message}${hint}`;
  if (now >= since + deadlineMs && hasWatchedFor(deadlineMs / 2, seen, now)) {
    const failure = `Gave up after progressDeadlineSeconds (${spec.progressDeadlineSeconds}). ${what}`;
    return { phase: 'Failed', cause: { reason: 'ProgressDeadlineExceeded', message: failure } };
  }
  return reason === 'Running'
    ? { ...standing, cause: { reason: 'NoProgress', message: what } }
    : standing;
}

/** A log that cannot be read says nothing about the run, for better or worse. */
function isBlind({ executors, log }: SeenGraphJob): boolean {
  return executors.running.length > 0 && log === '';
}

function hasReportedStall({ resource }: SeenGraphJob): boolean {
  return findCondition(resource.status?.conditions, 'Progressing')?.reason === 'NoProgress';
}

/**
 * Progress goes unseen while no controller runs or logs cannot be read. So the standstill itself
 * must have been seen for a while, and for long enough to have read every log.
 */
function hasWatchedFor(ms: number, seen: SeenGraphJob, now: number): boolean {
  const { resource, executors } = seen;
  const progressing = findCondition(resource.status?.conditions, 'Progressing');
  if (isBlind(seen) || progressing?.status !== 'False') return false;
  const turnMs = executors.running.length * PROGRESS_MS;
  return now >= Date.parse(progressing.lastTransitionTime!) + Math.max(ms, 2 * turnMs);
}
