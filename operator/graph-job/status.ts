import { ANALYSES } from '../../api/analyses/catalogue.ts';
import type { ValuesSection } from '../../api/analyses/sections.ts';
import { formatTime, type Condition } from '../../api/conditions.ts';
import type {
  ExecutorCounts,
  GraphJobStatus,
  Phase,
  StatusProgress,
  StatusSummary,
} from '../../api/graph-job-status.ts';
import { conditionMaker, findCondition, oneLine } from '../runtime/conditions.ts';
import { hasStarted, type Standing } from './assess.ts';
import { executorCount } from './job.ts';
import type { SeenGraphJob } from './observe.ts';
import { bestSummary, latestProgress } from './reports.ts';

export function statusOf(seen: SeenGraphJob, standing: Standing, now: number): GraphJobStatus {
  const { metadata, status: before } = seen.resource;
  const { phase, cause } = standing;
  const summary = bestSummary(seen.log, before, seen.executors.succeeded);
  const onHold = phase === 'Suspended' || cause.reason === 'Queued';
  return {
    observedGeneration: metadata.generation,
    phase,
    message: oneLine(cause.message),
    conditions: conditionsOf(seen, standing, now),
    progress: progressOf(seen, standing),
    executors: countsOf(seen, phase),
    startTime: onHold ? undefined : (before?.startTime ?? formatTime(now)),
    completionTime: isFinal(phase) ? formatTime(now) : undefined,
    ...summary,
    topNode: summary && topNodeOf(summary),
  };
}

export function isFinal(phase: Phase | undefined): boolean {
  return phase === 'Succeeded' || phase === 'Failed';
}

function conditionsOf(seen: SeenGraphJob, { phase, cause }: Standing, now: number): Condition[] {
  const { metadata, status } = seen.resource;
  const make = conditionMaker(status?.conditions, metadata.generation, now);
  const started = hasStarted(seen) || phase === 'Succeeded';
  const conditions = [
    make(
      'Started',
      started,
      started ? { reason: 'Started', message: 'An executor has started' } : cause,
    ),
    make('Progressing', cause.reason === 'Running' || cause.reason === 'Finishing', cause),
  ];
  if (phase === 'Suspended') conditions.push(make('Suspended', true, cause));
  else if (findCondition(status?.conditions, 'Suspended')) {
    conditions.push(
      make('Suspended', false, { reason: 'Resumed', message: 'The job was resumed' }),
    );
  }
  if (isFinal(phase))
    conditions.push(make(phase === 'Failed' ? 'Failed' : 'Complete', true, cause));
  return conditions;
}

function progressOf(
  { resource, log }: SeenGraphJob,
  { phase, cause }: Standing,
): StatusProgress | undefined {
  if (phase === 'Succeeded' || cause.reason === 'Finishing') return { stage: 'done', text: 'done' };
  const progress = latestProgress(resource.status?.progress, log);
  if (!progress || cause.reason === 'WaitingForExecutors') return progress;
  return { ...progress, waiting: undefined };
}

function countsOf({ resource, job, executors }: SeenGraphJob, phase: Phase): ExecutorCounts {
  const requested = executorCount(resource.spec);
  const succeeded = Math.min(
    requested,
    Math.max(job?.status?.succeeded ?? 0, executors.succeeded.length),
  );
  const running = isFinal(phase) ? 0 : executors.running.length;
  const idle = isFinal(phase) || phase === 'Suspended';
  const crashedIndexes = new Set(
    executors.crashed.map(
      ({ metadata }) => metadata.annotations?.['batch.kubernetes.io/job-completion-index'],
    ),
  );
  return {
    requested,
    pending: idle ? 0 : Math.max(0, requested - running - succeeded),
    running,
    succeeded,
    failed: phase === 'Failed' ? crashedIndexes.size : 0,
    // The Job's own count also includes the pods that it stops when it fails.
    failedAttempts: Math.max(
      resource.status?.executors?.failedAttempts ?? 0,
      executors.crashed.length,
    ),
  };
}

function topNodeOf(summary: StatusSummary): string | undefined {
  const node = ANALYSES.filter(({ output }) => output.shape === 'values' && output.order === 'rank')
    .flatMap(({ name }) => (summary[name] as ValuesSection | undefined)?.top ?? [])
    .at(0);
  return node && oneLine(node.label || node.id, 48);
}
