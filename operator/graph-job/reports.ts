import { z } from 'zod';
import { boundSummary } from '../../api/bounded-summary.ts';
import {
  statusSummarySchema,
  type GraphJobStatus,
  type StatusProgress,
  type StatusSummary,
} from '../../api/graph-job-status.ts';
import { LIMITS } from '../../api/limits.ts';
import { logEntries } from '../pods/log-entries.ts';
import { oneLine } from '../runtime/conditions.ts';

const time = z.iso.datetime({ precision: 3 });
const round = z.int().min(0).optional();

const progressEntry = z.discriminatedUnion('event', [
  z.object({
    event: z.literal('progress'),
    time,
    stage: z.string().max(32),
    round,
    rounds: round,
    fraction: z.number().min(0).max(1).optional(),
  }),
  z.object({ event: z.literal('waiting'), time, message: z.string() }),
]);

const finishedEntry = z.object({ event: z.literal('finished'), summary: statusSummarySchema });

/** Moves `before` on by the entries of one executor's log that are newer than it. */
export function latestProgress(
  before: StatusProgress | undefined,
  log: string,
): StatusProgress | undefined {
  let progress = before;
  for (const entry of logEntries(log, progressEntry)) {
    if (entry.time < (before?.time ?? '')) continue;
    if (entry.event === 'waiting') {
      const waiting = oneLine(entry.message, 400);
      progress = { stage: 'plan', text: 'plan', ...progress, waiting, time: entry.time };
    } else {
      const { stage, round, rounds, time } = entry;
      progress = { stage, round, rounds, time, text: progressText(entry) };
    }
  }
  return progress;
}

function progressText(progress: {
  stage: string;
  round?: number;
  rounds?: number;
  fraction?: number;
}): string {
  const { stage, round, rounds, fraction } = progress;
  if (round !== undefined) return `${stage} round ${round}${rounds ? `/${rounds}` : ''}`;
  return fraction === undefined ? stage : `${stage} ${Math.floor(fraction * 100)}%`;
}

/**
 * The fullest summary at hand. A termination message holds only 4 KiB, but unlike a log it can
 * still be read when the node is gone.
 */
export function bestSummary(
  log: string,
  status: GraphJobStatus | undefined,
  /** The termination message of each pod that has succeeded. */
  messages: (string | undefined)[],
): StatusSummary | undefined {
  // An executor logs the summary a moment before it exits, and must not be stopped in between.
  const logged = messages.length > 0 ? logEntries(log, finishedEntry).at(-1) : undefined;
  const summary =
    logged?.summary ??
    statusSummarySchema.safeParse(status).data ??
    logEntries(messages.filter(Boolean).slice(0, 3).join('\n'), statusSummarySchema).at(0);
  return summary && boundSummary(summary, LIMITS.statusSummaryBytes);
}
