import { labelValue, LABELS } from '../kube/labels.ts';
import type { Address } from '../kube/objects.ts';
import { containerOf, isLive, oldestFirst } from '../pods/pod-state.ts';
import type { PodDefaults } from '../pods/pod-defaults.ts';
import type { Controller, Reader } from '../runtime/controller.ts';
import { decideStream, type SeenStream } from './decide.ts';
import { STREAM } from './workload.ts';

export function streamController(defaults: PodDefaults): Controller<SeenStream> {
  const streamName = labelValue(LABELS.repoStream);
  return {
    name: 'repostream',
    kind: 'RepoStream',
    related: { Deployment: streamName, Service: streamName, Pod: streamName },
    observe,
    decide: (seen, now) => decideStream(seen, defaults, now),
  };
}

async function observe(reader: Reader, address: Address): Promise<SeenStream | undefined> {
  const resource = await reader.get('RepoStream', address);
  if (!resource || resource.metadata.deletionTimestamp) return undefined;
  const [deployment, service, pods] = await Promise.all([
    reader.get('Deployment', address),
    reader.get('Service', address),
    reader.labelled('Pod', address.namespace, LABELS.repoStream, address.name),
  ]);
  const pod = oldestFirst(pods.filter(isLive)).at(-1);
  const seen = { resource, deployment, service, pod, log: '' };
  if (!pod) return seen;
  return containerOf(pod, STREAM.container)?.state?.running
    ? { ...seen, log: await reader.logTail(pod, STREAM.container) }
    : { ...seen, warning: await reader.latestWarning(pod) };
}
