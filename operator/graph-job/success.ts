import type { PodDefaults } from '../pods/pod-defaults.ts';
import { refused, RETRY_MS } from '../runtime/causes.ts';
import type { Action } from '../runtime/controller.ts';
import { terminationOf } from './executor-pods.ts';
import { hasJobEnded, jobCondition } from './job.ts';
import { summaryOf, type SeenGraphJob } from './observe.ts';
import type { Standing } from './standing.ts';
import { summaryJob } from './summary-job.ts';

/** How long the other executors get to end by themselves once one has the whole result. */
const STRAGGLER_MS = 15_000;

/** Nothing unless the result is written. */
export function success(
  seen: SeenGraphJob,
  defaults: PodDefaults,
  now: number,
): Standing | undefined {
  const { resource, job, executors, fetch } = seen;
  const { succeeded } = executors;
  if (succeeded.length === 0 && !job?.status?.succeeded && !resource.status?.graph && !fetch?.job)
    return undefined;
  if (!summaryOf(seen)) return fetchingSummary(seen, defaults, now);
  const ends = succeeded.map((pod) => Date.parse(terminationOf(pod)!.finishedAt ?? '') || 0);
  const patienceEnds = ends.length > 0 ? Math.min(...ends) + STRAGGLER_MS : now;
  if (job && !hasJobEnded(job) && now < patienceEnds)
    return finishing('the last executors are exiting', patienceEnds);
  return finished(seen);
}

function fetchingSummary(seen: SeenGraphJob, defaults: PodDefaults, now: number): Standing {
  const { job, done } = seen.fetch ?? {};
  if (seen.refusal?.invalid || jobCondition(job, 'Failed', 'FailureTarget') || done?.length)
    return finished(seen, ', but its summary could not be fetched; see summary.json there');
  if (seen.refusal) {
    const cause = refused('the Job that fetches the summary of the finished run', seen.refusal);
    return { phase: 'Running', cause, recheckAt: now + RETRY_MS };
  }
  const actions: Action[] = [];
  if (!job) {
    const object = summaryJob(seen.resource, defaults);
    actions.push({ verb: 'create', kind: 'Job', object });
  } else if (job.status?.succeeded) {
    // Its pod has gone the way of the executors.
    actions.push({ verb: 'delete', kind: 'Job', object: job });
  }
  return {
    ...finishing('its executors are gone, so a pod fetches the summary', now + RETRY_MS),
    actions,
  };
}

function finishing(detail: string, recheckAt: number): Standing {
  const cause = { reason: 'Finishing', message: `The result is written; ${detail}` };
  return { phase: 'Running', cause, recheckAt };
}

function finished({ resource }: SeenGraphJob, caveat = ''): Standing {
  const message = `The result is in ${resource.spec.output.uri}${caveat}`;
  return { phase: 'Succeeded', cause: { reason: 'Succeeded', message } };
}
