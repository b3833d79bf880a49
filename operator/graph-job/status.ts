import { ANALYSES } from '../../api/analyses/catalogue.ts';
import type { ValuesSection } from '../../api/analyses/sections.ts';
import { formatTime, type Condition } from '../../api/conditions.ts';
import {
  RETRY_ANNOTATION,
  type ExecutorCounts,
  type GraphJobStatus,
  type Phase,
  type StatusProgress,
  type StatusSummary,
} from '../../api/graph-job-status.ts';
import {
  conditionMaker,
  findCondition,
  healthConditions,
  oneLine,
  type Health,
} from '../runtime/conditions.ts';
import { hasStarted } from './assess.ts';
import { countFailures, indexOf, sortExecutors } from './executor-pods.ts';
import { executorCount, type GraphJob } from './job.ts';
import { summaryOf, type SeenGraphJob } from './observe.ts';
import { latestProgress } from './reports.ts';
import { STARTING, type Standing } from './standing.ts';

const HEALTH: Record<Phase, Health> = {
  Pending: 'Reconciling',
  Running: 'Reconciling',
  Suspended: 'idle',
  Succeeded: 'Ready',
  Failed: 'Stalled',
};

export function statusOf(seen: SeenGraphJob, standing: Standing, now: number): GraphJobStatus {
  const { metadata, status: before } = seen.resource;
  const { phase, cause } = standing;
  const summary = summaryOf(seen);
  const onHold = phase === 'Suspended' || cause.reason === 'Queued';
  return {
    observedGeneration: metadata.generation,
    phase,
    message: oneLine(cause.message),
    conditions: conditionsOf(seen, standing, now),
    progress: progressOf(seen, standing),
    executors: { ...countsOf(seen, phase), missingSince: standing.missingSince },
    startTime: onHold ? undefined : (before?.startTime ?? formatTime(now)),
    completionTime: isFinal(phase) ? formatTime(now) : undefined,
    retries: before?.retries,
    // A request that comes before the failure is spent.
    lastRetryRequest: metadata.annotations?.[RETRY_ANNOTATION],
    ...summary,
    topNode: summary && topNodeOf(summary),
  };
}

/** Of a GraphJob for which nothing has been made yet. */
export function startingStatus({ metadata, spec }: GraphJob, now: number): GraphJobStatus {
  const seen = {
    resource: { metadata, spec },
    nameTaken: false,
    executors: sortExecutors([]),
    log: '',
  };
  return statusOf(seen, { phase: 'Pending', cause: STARTING }, now);
}

/**
 * A final status, brought up to date: `kubectl wait` ignores a condition from before the last edit,
 * such as one to the TTL, and an earlier release wrote fewer conditions.
 */
export function currentFinalStatus({ metadata, status }: GraphJob): GraphJobStatus {
  const { phase, conditions = [], completionTime } = status!;
  const observedGeneration = metadata.generation;
  const { reason, message = '' } =
    findCondition(conditions, phase === 'Failed' ? 'Failed' : 'Complete') ?? {};
  const make = conditionMaker([], observedGeneration, Date.parse(completionTime!));
  const missing =
    reason && !findCondition(conditions, 'Ready')
      ? healthConditions(make, HEALTH[phase!], { reason, message })
      : [];
  return {
    ...status,
    // A retry that was withdrawn may have left its own.
    ...(phase === 'Failed' && message !== '' && { message: oneLine(message) }),
    observedGeneration,
    conditions: [...conditions, ...missing].map((condition) => ({
      ...condition,
      observedGeneration,
    })),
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
  return [...conditions, ...healthConditions(make, HEALTH[phase], cause)];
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
  const crashedIndexes = new Set(executors.crashed.map(indexOf));
  return {
    requested,
    pending: idle ? 0 : Math.max(0, requested - running - succeeded),
    running,
    succeeded,
    failed: phase === 'Failed' ? crashedIndexes.size : 0,
    // The Job's own count also includes the pods that it stops when it fails.
    ...countFailures(resource.status?.executors, executors.crashed),
  };
}

function topNodeOf(summary: StatusSummary): string | undefined {
  const node = ANALYSES.filter(({ output }) => output.shape === 'values' && output.order === 'rank')
    .flatMap(({ name }) => (summary[name] as ValuesSection | undefined)?.top ?? [])
    .at(0);
  return node && oneLine(node.label || node.id, 48);
}
