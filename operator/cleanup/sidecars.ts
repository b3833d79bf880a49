import { LABELS } from '../kube/labels.ts';
import { isOwnedBy, type Address, type Objects } from '../kube/objects.ts';
import { containerOf, isLive, type Pod } from '../pods/pod-state.ts';
import { endedFor, endPod, lingersFrom } from '../pods/stuck-pods.ts';
import type { Controller, Decision, Observation, Reader } from '../runtime/controller.ts';
import { CLEANUP } from './template.ts';

interface SeenCleanupJob extends Observation {
  resource: Objects['Job'];
  livePods: Pod[];
}

/** Ends a clean-up that an injected sidecar would keep running, and in its queue, until it failed. */
export function cleanupSidecarController(): Controller<SeenCleanupJob> {
  return {
    name: 'cleanup-sidecar',
    kind: 'Job',
    related: {
      Pod: ({ metadata }) =>
        metadata.labels?.[LABELS.cleanupOf] && metadata.ownerReferences?.[0]?.name,
    },
    observe,
    decide,
  };
}

async function observe(reader: Reader, address: Address): Promise<SeenCleanupJob | undefined> {
  const resource = await reader.get('Job', address);
  const name = resource?.metadata.labels?.[LABELS.cleanupOf];
  if (!resource || !name || resource.metadata.deletionTimestamp) return undefined;
  const pods = await reader.labelled('Pod', address.namespace, LABELS.cleanupOf, name);
  const livePods = pods.filter((pod) => isOwnedBy(pod, resource) && isLive(pod) && !endedFor(pod));
  return { resource, livePods };
}

function decide({ resource, livePods: [pod] }: SeenCleanupJob, now: number): Decision {
  const dueAt = pod ? lingersFrom(pod, CLEANUP.container) : Infinity;
  if (now < dueAt) return Number.isFinite(dueAt) ? { recheckAt: dueAt } : {};
  // A pod that is ended counts as failed, and its Job makes another.
  const succeeded = containerOf(pod, CLEANUP.container)?.state?.terminated?.exitCode === 0;
  return {
    actions: [
      succeeded ? { verb: 'delete', kind: 'Job', object: resource } : endPod(pod, 'exited'),
    ],
  };
}
