import type { Action } from '../runtime/controller.ts';
import { containerOf, type Pod } from './pod-state.ts';

/** On a pod that the controller has ended: why. */
const ENDED_ANNOTATION = 'graphjob.io/ended';

/** How long a pod gets to end by itself once our container has exited. */
const LINGER_MS = 10_000;

export function endedFor({ metadata }: Pod): string | undefined {
  return metadata.annotations?.[ENDED_ANNOTATION];
}

/** From when only an injected sidecar can be keeping the pod alive. */
export function lingersFrom(pod: Pod, container: string): number {
  const finishedAt = containerOf(pod, container)?.state?.terminated?.finishedAt;
  return finishedAt ? Date.parse(finishedAt) + LINGER_MS : Infinity;
}

/** Unlike a deletion, a deadline leaves the pod's log and exit code for the Job and the user. */
export function endPod(pod: Pod, why: 'exited' | 'hung'): Action {
  const metadata = { uid: pod.metadata.uid, annotations: { [ENDED_ANNOTATION]: why } };
  const changes = { metadata, spec: { activeDeadlineSeconds: 1 } };
  return { verb: 'patch', kind: 'Pod', object: pod, changes };
}
