// Where the Job controller would leave an executor out for minutes, or for ever.
import { z } from 'zod';
import { formatTime } from '../../api/conditions.ts';
import { ownerReference, type Draft } from '../kube/objects.ts';
import { logEntries } from '../pods/log-entries.ts';
import { hasEnded, isLive, type Pod } from '../pods/pod-state.ts';
import { endedFor, endPod, lingersFrom } from '../pods/stuck-pods.ts';
import type { Action } from '../runtime/controller.ts';
import { INDEX_KEY, indexOf, terminationOf } from './executor-pods.ts';
import { EXECUTOR, type Job } from './job.ts';
import type { SeenGraphJob } from './observe.ts';
import type { Standing } from './standing.ts';

type Repair = Pick<Standing, 'actions' | 'recheckAt' | 'missingSince'>;

/** Longer than the Job controller's first delay of 10 s, so that it has the first go. */
const VACANCY_MS = 15_000;
const LONGEST_VACANCY_MS = 600_000;

const MISSED_PULSES = 5;
/** On a pod: the time in its log's last line, and when the controller found that old. */
const SILENT_ANNOTATION = 'graphjob.io/silent';
const pulseEntry = z.object({ time: z.iso.datetime(), pulse: z.number().positive() });

export function repair(seen: SeenGraphJob, job: Job, now: number): Repair {
  const { actions = [], ...rest } = fillVacancies(seen, job, now);
  return { ...rest, actions: seen.refusal ? [] : [...endStuckPods(seen, now), ...actions] };
}

/** A sidecar keeps a pod running after its executor has gone, and nothing ends one that hangs. */
function endStuckPods({ executors, reporter, log }: SeenGraphJob, now: number): Action[] {
  return executors.all
    .filter((pod) => isLive(pod) && !endedFor(pod))
    .flatMap((pod) => {
      if (now >= lingersFrom(pod, EXECUTOR.container)) return [endPod(pod, 'exited')];
      return pod === reporter && !terminationOf(pod) ? endIfHung(pod, log, now) : [];
    });
}

/**
 * A line also looks old if its node's clock is behind, or the machine has slept. So it is first
 * noted, and must still be the last after as long again by the controller's own clock.
 */
function endIfHung(pod: Pod, log: string, now: number): Action[] {
  const last = logEntries(log, pulseEntry).at(-1);
  if (!last) return [];
  const { uid, annotations } = pod.metadata;
  const [noted, notedAt] = annotations?.[SILENT_ANNOTATION]?.split(' ') ?? [];
  const since = Math.max(Date.parse(last.time), Date.parse(notedAt) || 0);
  if (now <= since + MISSED_PULSES * last.pulse * 1000) return [];
  if (noted === last.time) return [endPod(pod, 'hung')];
  const note = { [SILENT_ANNOTATION]: `${last.time} ${formatTime(now)}` };
  const changes = { metadata: { uid, annotations: note } };
  return [{ verb: 'patch', kind: 'Pod', object: pod, changes }];
}

/**
 * A Job doubles its delay with every pod that ends, even one that it is told to ignore
 * (kubernetes/kubernetes#130881), and never replaces a pod that is stuck on a dead node. So the
 * missing pods are made here, as the Job would make them, and it counts them as its own. Making the
 * Job again would also do, but would stop the survivors and lose the Job's place in a queue.
 */
function fillVacancies(seen: SeenGraphJob, job: Job, now: number): Repair {
  const { all, crashed } = seen.executors;
  const vacant = vacanciesOf(job, all, now);
  if (vacant.length === 0) return {};
  const missingSince = seen.resource.status?.executors?.missingSince ?? formatTime(now);
  const dueAt = (index: number): number => {
    const own = all.filter((pod) => indexOf(pod) === index);
    const crashes = own.length - 1 - own.findLastIndex((pod) => !crashed.includes(pod));
    const delay = Math.min(VACANCY_MS * 2 ** Math.max(0, crashes - 1), LONGEST_VACANCY_MS);
    // Pods that were evicted since the last crash have left no trace.
    const crashedAt = crashes > 0 ? terminationOf(own.at(-1)!)?.finishedAt : undefined;
    return Math.max(
      Date.parse(missingSince) + VACANCY_MS,
      Date.parse(crashedAt ?? missingSince) + delay,
    );
  };
  const due = vacant.filter((index) => now >= dueAt(index));
  if (due.length === 0) return { missingSince, recheckAt: Math.min(...vacant.map(dueAt)) };
  return {
    actions: due.map((index) => ({ verb: 'create', kind: 'Pod', object: podOf(job, index, now) })),
    missingSince: formatTime(now),
  };
}

function vacanciesOf({ spec, status }: Job, pods: Pod[], now: number): number[] {
  const isAnothers = spec?.managedBy && spec.managedBy !== 'kubernetes.io/job-controller';
  if (!status?.startTime || isAnothers) return [];
  const isOverdue = ({ metadata }: Pod): boolean =>
    now >= Date.parse(metadata.deletionTimestamp ?? '');
  const taken = new Set(pods.filter((pod) => !hasEnded(pod) && !isOverdue(pod)).map(indexOf));
  return Array.from({ length: spec?.completions ?? 0 }, (_, index) => index)
    .filter((index) => !taken.has(index))
    .slice(0, Math.max(0, (spec?.parallelism ?? 0) - taken.size));
}

/** A cached Job has no template, but an action is always decided again from a direct read. */
function podOf(job: Job, index: number, now: number): Draft {
  const { name, namespace } = job.metadata;
  const { metadata, spec } = job.spec?.template ?? {};
  const position = { [INDEX_KEY]: String(index) };
  const withIndex = (container: { env?: object[] }): object => ({
    ...container,
    env: [...(container.env ?? []), { name: 'JOB_COMPLETION_INDEX', value: String(index) }],
  });
  return {
    metadata: {
      name: `${name}-${index}-${Math.floor(now / 1000).toString(36)}`,
      namespace,
      labels: { ...metadata?.labels, ...position },
      annotations: { ...metadata?.annotations, ...position },
      // Blocking the Job's deletion would take a further right.
      ownerReferences: [{ ...ownerReference('Job', job), blockOwnerDeletion: undefined }],
      finalizers: ['batch.kubernetes.io/job-tracking'],
    },
    spec: {
      ...spec,
      hostname: `${name}-${index}`,
      initContainers: spec?.initContainers?.map(withIndex),
      containers: spec?.containers.map(withIndex),
    },
  };
}
