import { repoStreamSpecSchema, type RepoStreamStatus } from '../../api/repo-stream.ts';
import { streamLogLineSchema, type StreamProblem } from '../../api/stream-status.ts';
import { isOwnedBy, type Objects } from '../kube/objects.ts';
import { causeOfWarning, clause, ranOutOfMemory, whyNotStarted } from '../pods/diagnosis.ts';
import { logEntries } from '../pods/log-entries.ts';
import { containerOf, type Pod, type Termination } from '../pods/pod-state.ts';
import type { PodDefaults } from '../pods/pod-defaults.ts';
import { unusablePath } from '../pods/volume-paths.ts';
import { nameTaken, refused, RETRY_MS, unreadableSpec } from '../runtime/causes.ts';
import { conditionMaker, healthConditions, isNews, type Cause } from '../runtime/conditions.ts';
import type { Action, Decision, Observation } from '../runtime/controller.ts';
import {
  locationsOf,
  REVISION_ANNOTATION,
  STREAM,
  streamDeployment,
  streamService,
  type RepoStream,
} from './workload.ts';

export interface SeenStream extends Observation {
  resource: RepoStream;
  deployment?: Objects['Deployment'];
  service?: Objects['Service'];
  /** The newest pod that is not on its way out. */
  pod?: Pod;
  log: string;
  warning?: Objects['Event'];
}

const REPORT_MS = 5000;
const STREAMING: Cause = { reason: 'Streaming', message: 'The stream is running' };
const STARTING: Cause = { reason: 'Starting', message: "Waiting for the stream's pod to start" };
const HEALTH = {
  Running: 'Ready',
  Degraded: 'Ready',
  Pending: 'Reconciling',
  Failed: 'Stalled',
} as const;
const FAILURES = ['InvalidSpec', 'PathNotOnVolume', 'InvalidInput', 'OutOfMemory', 'Crashed'];

export function decideStream(
  seen: SeenStream,
  defaults: PodDefaults,
  now: number,
): Decision<RepoStreamStatus> {
  const { metadata, status: before } = seen.resource;
  const report = logEntries(seen.log, streamLogLineSchema).findLast(
    (entry) => entry.event === 'report',
  )?.report;
  const { window, languages, problems } = report ?? before ?? {};
  const { actions, cause = health(seen, problems) } = rollOut(seen, defaults);
  const phase = phaseOf(cause, problems);
  const make = conditionMaker(before?.conditions, metadata.generation, now);
  const conditions = healthConditions(make, HEALTH[phase], cause);
  const [ready] = conditions;
  const type = cause === STREAMING || cause === STARTING ? 'Normal' : 'Warning';
  return {
    actions,
    status: {
      observedGeneration: metadata.generation,
      phase,
      message: ready.message,
      conditions,
      dashboard: `http://${metadata.name}.${metadata.namespace}.svc`,
      window,
      languages,
      problems,
    },
    notices: isNews(before?.conditions, ready)
      ? [{ type, reason: cause.reason, message: ready.message! }]
      : [],
    recheckAt: now + (seen.refusal ? RETRY_MS : REPORT_MS),
  };
}

function phaseOf(cause: Cause, problems: Cause[] = []): keyof typeof HEALTH {
  if (cause === STREAMING) return 'Running';
  if (problems.includes(cause)) return 'Degraded';
  return FAILURES.includes(cause.reason) ? 'Failed' : 'Pending';
}

/** Brings the Deployment and Service up to date. Gives a cause unless they already are. */
function rollOut(seen: SeenStream, defaults: PodDefaults): { actions?: Action[]; cause?: Cause } {
  const { deployment, service } = seen;
  const parsed = repoStreamSpecSchema.safeParse(seen.resource.spec);
  if (!parsed.success) return { cause: unreadableSpec(parsed.error) };
  const stream = { ...seen.resource, spec: parsed.data };
  const cause = obstacle(stream, seen);
  if (cause) return { cause };

  const actions: Action[] = [];
  const wanted = streamDeployment(stream, defaults);
  if (revisionOf(deployment) !== revisionOf(wanted))
    actions.push({ verb: 'apply', kind: 'Deployment', object: wanted });
  if (!service) actions.push({ verb: 'create', kind: 'Service', object: streamService(stream) });
  return actions.length > 0 ? { actions, cause: STARTING } : {};
}

function obstacle(
  stream: RepoStream,
  { deployment, service, refusal }: SeenStream,
): Cause | undefined {
  const { metadata, spec } = stream;
  if (deployment && !isOwnedBy(deployment, stream)) return nameTaken('Deployment', metadata.name);
  if (service && !isOwnedBy(service, stream)) return nameTaken('Service', metadata.name);
  if (refusal) return refused("the stream's Deployment or Service", refusal);
  return unusablePath(locationsOf(stream), spec.pod ?? {}, STREAM.settingsField);
}

function health({ deployment, pod, warning }: SeenStream, problems: StreamProblem[] = []): Cause {
  if (!pod || revisionOf(pod) !== revisionOf(deployment)) return whyNoPod(deployment!);
  const container = containerOf(pod, STREAM.container);
  if (container?.ready) return problems.at(0) ?? STREAMING;
  const crash = container?.state?.terminated ?? container?.lastState?.terminated;
  if (crash) return whyCrashed(crash, pod);
  return whyNotStarted(pod, STREAM) ?? (warning ? causeOfWarning(warning, STREAM) : STARTING);
}

function whyNoPod({ spec, status }: Objects['Deployment']): Cause {
  if (spec?.replicas === 0)
    return { reason: 'ScaledDown', message: 'Scale the Deployment back to 1 to resume' };
  const failure = status?.conditions?.find(({ type }) => type === 'ReplicaFailure');
  return failure ? causeOfWarning(failure, STREAM) : STARTING;
}

function whyCrashed(termination: Termination, { metadata }: Pod): Cause {
  const { exitCode, message = '' } = termination;
  if (ranOutOfMemory(termination)) {
    return {
      reason: 'OutOfMemory',
      message: 'The stream ran out of memory; raise pod.resources or lower maxRepositories',
    };
  }
  const reported = logEntries(message, streamLogLineSchema).findLast(
    (entry) => entry.event === 'failed',
  );
  if (exitCode === 2) return { reason: 'InvalidInput', message: reported?.message ?? message };
  return {
    reason: 'Crashed',
    message: `The stream failed with exit code ${exitCode}: ${clause(reported?.message ?? message)}; see kubectl logs --previous ${metadata.name}`,
  };
}

function revisionOf(object?: {
  metadata: { annotations?: Record<string, string> };
}): string | undefined {
  return object?.metadata.annotations?.[REVISION_ANNOTATION];
}
