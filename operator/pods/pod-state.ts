import type { V1ContainerStateTerminated, V1ContainerStatus } from '@kubernetes/client-node';
import type { Objects, Wire } from '../kube/objects.ts';

export type Pod = Objects['Pod'];
export type Termination = Wire<V1ContainerStateTerminated>;

const LOST_POD_MS = 30_000;

/** By name, because a service mesh or a storage driver may have added containers. */
export function containerOf(pod: Pod, name: string): Wire<V1ContainerStatus> | undefined {
  return pod.status?.containerStatuses?.find((container) => container.name === name);
}

export function hasEnded(pod: Pod): boolean {
  return pod.status?.phase === 'Succeeded' || pod.status?.phase === 'Failed';
}

/** Neither ended nor told to end. */
export function isLive(pod: Pod): boolean {
  return !hasEnded(pod) && !pod.metadata.deletionTimestamp;
}

/** A kubelet changes both conditions at once. For a node that is silent, Kubernetes changes one. */
export function isOnSilentNode({ status }: Pod): boolean {
  const [ready, containers] = ['Ready', 'ContainersReady'].map((name) =>
    status?.conditions?.find(({ type }) => type === name),
  );
  const isGated = ready?.reason === 'ReadinessGatesNotReady';
  return ready?.status === 'False' && !isGated && containers?.status === 'True';
}

/** A deleted pod on a dead node never ends, so it is waited for only a little past its grace period. */
export function lostAt({ metadata: { deletionTimestamp } }: Pod): number {
  return deletionTimestamp ? Date.parse(deletionTimestamp) + LOST_POD_MS : Infinity;
}

export function oldestFirst(pods: Pod[]): Pod[] {
  const order = ({ metadata }: Pod): string => metadata.creationTimestamp + metadata.name;
  return pods.toSorted((a, b) => order(a).localeCompare(order(b)));
}
