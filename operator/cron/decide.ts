import { formatTime } from '../../api/conditions.ts';
import {
  cronGraphJobSpecSchema,
  scheduledGraphJob,
  type CronGraphJobStatus,
} from '../../api/cron-graph-job.ts';
import { InputError } from '../../api/errors.ts';
import { readSchedule, type Schedule } from '../../api/schedule.ts';
import { ownerReference, type Objects } from '../kube/objects.ts';
import { refused, RETRY_MS, unreadableSpec } from '../runtime/causes.ts';
import {
  conditionMaker,
  healthConditions,
  isNews,
  type Cause,
  type Health,
} from '../runtime/conditions.ts';
import type { Action, Decision, Notice, Observation } from '../runtime/controller.ts';
import { openRequest, timeOfRequestedRun } from './run-now.ts';
import {
  deletion,
  isActive,
  newestFirst,
  pruneHistory,
  scheduledTimeOf,
  type Run,
} from './runs.ts';

export interface SeenCron extends Observation {
  resource: Objects['CronGraphJob'];
  runs: Run[];
}

/** What the schedule calls for now. */
interface Turn {
  ready: boolean;
  cause: Cause;
  next?: number;
  start?: { time: number; name: string; actions: Action[] };
  retry?: boolean;
}

const ACTIVE_NAMES_SHOWN = 20;
const ORDINARY_REASONS = ['Scheduled', 'Suspended'];

export function decideCron(seen: SeenCron, now: number): Decision<CronGraphJobStatus> {
  const { metadata, spec, status: before } = seen.resource;
  const { start, ...turn } = takeTurn(seen, now);
  const make = conditionMaker(before?.conditions, metadata.generation, now);
  const conditions = healthConditions(make, healthOf(turn), turn.cause);
  const [ready] = conditions;
  const lastScheduled = start?.time ?? lastStarted(seen);
  const notices: Notice[] = [];
  if (start)
    notices.push({
      type: 'Normal',
      reason: 'RunStarted',
      message: `Created the GraphJob ${start.name}`,
    });
  if (isNews(before?.conditions, ready) && !ORDINARY_REASONS.includes(turn.cause.reason)) {
    notices.push({ type: 'Warning', reason: turn.cause.reason, message: ready.message! });
  }
  return {
    actions: [
      ...(start?.actions ?? []),
      ...pruneHistory(spec, seen.runs, parseTime(before?.lastScheduleTime)),
    ],
    status: {
      observedGeneration: metadata.generation,
      conditions,
      active: activeNames(seen, start),
      lastScheduleTime: optionalTime(lastScheduled),
      lastSuccessfulTime: optionalTime(lastSuccess(seen)),
      lastRunNowRequest: lastRequestMet(seen, start),
      nextScheduleTime: optionalTime(turn.next),
    },
    notices,
    recheckAt: turn.retry ? now + RETRY_MS : turn.next,
  };
}

function healthOf({ ready, retry, cause }: Turn): Health {
  if (ready) return 'Ready';
  return retry || cause.reason === 'UnknownField' ? 'Reconciling' : 'Stalled';
}

function lastRequestMet(seen: SeenCron, start: Turn['start']): string | undefined {
  const request = openRequest(seen.resource);
  const isMet = request && (start?.name === request.name || hasRun(seen, request.name));
  return isMet ? request.value : seen.resource.status?.lastRunNowRequest;
}

function takeTurn(seen: SeenCron, now: number): Turn {
  const parsed = cronGraphJobSpecSchema.safeParse(seen.resource.spec);
  if (!parsed.success) return { ready: false, cause: unreadableSpec(parsed.error) };
  const spec = parsed.data;
  let schedule: Schedule;
  try {
    schedule = readSchedule(spec.schedule, spec.timeZone);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ready: false, cause: { reason: 'InvalidSchedule', message: error.message } };
  }
  const checked = { ...seen, resource: { ...seen.resource, spec } };
  const turn = scheduledTurn(checked, schedule, now);
  const request = openRequest(seen.resource);
  if (turn.start || turn.retry || !request || hasRun(seen, request.name)) return turn;
  const time = timeOfRequestedRun(now, lastStarted(seen));
  return { ...turn, ...startRun(checked, time, 'The run that was asked for', request.name) };
}

function hasRun({ runs }: SeenCron, name: string): boolean {
  return runs.some(({ metadata }) => metadata.name === name);
}

function scheduledTurn(seen: SeenCron, schedule: Schedule, now: number): Turn {
  if (seen.resource.spec.suspend) {
    return {
      // It is as its spec asks, and a deployment that waits for it must not hang.
      ready: true,
      cause: { reason: 'Suspended', message: 'Set spec.suspend to false to resume' },
    };
  }
  const turn = {
    ready: true,
    cause: { reason: 'Scheduled', message: 'Runs start on schedule' },
    next: schedule.after(now),
  };
  // Of several missed times, only the latest is made up for.
  const due = schedule.upTo(now) ?? 0;
  const since = Math.max(lastStarted(seen), Date.parse(seen.resource.metadata.creationTimestamp));
  if (due <= since) return turn;
  return { ...turn, ...dueRun(seen, due, now) };
}

function dueRun(seen: SeenCron, time: number, now: number): Partial<Turn> {
  const { startingDeadlineSeconds = Infinity } = seen.resource.spec;
  const which = `The run of ${formatTime(time)}`;
  if (now > time + startingDeadlineSeconds * 1000) {
    const message = `${which} was skipped: it could not start within startingDeadlineSeconds`;
    return { cause: { reason: 'RunMissed', message } };
  }
  return startRun(seen, time, which);
}

function startRun(seen: SeenCron, time: number, which: string, ownName?: string): Partial<Turn> {
  const { resource, runs, refusal } = seen;
  const { concurrencyPolicy } = resource.spec;
  const active = newestFirst(runs.filter(isActive));
  if (concurrencyPolicy === 'Forbid' && active.length > 0) {
    const message = `${which} waits for ${active[0].metadata.name} to end, as concurrencyPolicy is Forbid`;
    return { cause: { reason: 'RunHeldBack', message } };
  }
  if (refusal) return { ready: false, cause: refused('the GraphJob', refusal), retry: true };

  const { metadata, spec } = scheduledGraphJob(resource, new Date(time));
  const { namespace } = resource.metadata;
  const ownerReferences = [ownerReference('CronGraphJob', resource)];
  const { labels, annotations } = metadata;
  const name = ownName ?? metadata.name;
  const object = { metadata: { name, namespace, labels, annotations, ownerReferences }, spec };
  const replaced = concurrencyPolicy === 'Replace' ? active.map(deletion) : [];
  return {
    start: {
      time,
      name,
      actions: [...replaced, { verb: 'create', kind: 'GraphJob', object }],
    },
  };
}

/** The runs count as well as the status, which a crash may have kept from being written. */
function lastStarted({ resource, runs }: SeenCron): number {
  return Math.max(parseTime(resource.status?.lastScheduleTime), ...runs.map(scheduledTimeOf));
}

function lastSuccess({ resource, runs }: SeenCron): number {
  const ends = runs.map(({ status }) =>
    status?.phase === 'Succeeded' ? status.completionTime : undefined,
  );
  return Math.max(...[resource.status?.lastSuccessfulTime, ...ends].map(parseTime));
}

function activeNames({ resource, runs }: SeenCron, start: Turn['start']): string[] {
  const kept = start && resource.spec.concurrencyPolicy === 'Replace' ? [] : runs.filter(isActive);
  const names = newestFirst(kept).map(({ metadata }) => metadata.name);
  return [...(start ? [start.name] : []), ...names].slice(0, ACTIVE_NAMES_SHOWN);
}

function parseTime(time: string | undefined): number {
  return time === undefined ? 0 : Date.parse(time);
}

function optionalTime(time: number | undefined): string | undefined {
  return time ? formatTime(time) : undefined;
}
