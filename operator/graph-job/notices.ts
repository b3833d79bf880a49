import type { Condition } from '../../api/conditions.ts';
import type { GraphJobStatus } from '../../api/graph-job-status.ts';
import { isNews, oneLine } from '../runtime/conditions.ts';
import type { Action, Notice } from '../runtime/controller.ts';
import { ORDINARY_WAITS } from './assess.ts';
import { whyCrashed } from './failure.ts';
import type { SeenGraphJob } from './observe.ts';

/** The Events that tell how `after` differs from the stored status. */
export function noticesOf({ resource, executors }: SeenGraphJob, after: GraphJobStatus): Notice[] {
  const before = resource.status;
  const notices = after
    .conditions!.filter((condition) => isNews(before?.conditions, condition))
    .flatMap((condition) => {
      const type = noticeType(condition, after);
      return type ? [{ type, reason: condition.reason!, message: condition.message! }] : [];
    });
  const crashedAgain = after.executors!.failedAttempts > (before?.executors?.failedAttempts ?? 0);
  if (crashedAgain && !after.completionTime) {
    const message = oneLine(whyCrashed(resource, executors.crashed).message);
    notices.push({ type: 'Warning', reason: 'ExecutorFailed', message });
  }
  return notices;
}

export function creationNotices(actions: Action[] = []): Notice[] {
  const created = (kind: string): string[] =>
    actions
      .filter((action) => action.verb === 'create' && action.kind === kind)
      .map(({ object }) => object.metadata.name);
  const notices = created('Job').map((name): Notice => ({
    type: 'Normal',
    reason: 'JobCreated',
    message: `Created the Job ${name}`,
  }));
  const pods = created('Pod');
  if (pods.length > 0) {
    const message = oneLine(`Replaced executors without waiting for the Job: ${pods.join(', ')}`);
    notices.push({ type: 'Normal', reason: 'ExecutorsReplaced', message });
  }
  return notices;
}

function noticeType(
  { type, status, reason }: Condition,
  after: GraphJobStatus,
): Notice['type'] | undefined {
  if (['Ready', 'Reconciling', 'Stalled'].includes(type)) return undefined;
  if (type === 'Failed') return 'Warning';
  if (type === 'Complete' || type === 'Suspended') return 'Normal';
  if (type === 'Started') return status === 'True' ? 'Normal' : undefined;
  if (status === 'True' || after.completionTime || reason === 'Retrying') return undefined;
  if (reason === 'Queued') return 'Normal';
  return ORDINARY_WAITS.includes(reason!) ? undefined : 'Warning';
}
