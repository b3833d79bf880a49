import type { Logger } from 'pino';
import type { KubeApi } from '../kube/api.ts';
import type { ObjectCache } from '../kube/object-cache.ts';
import type { Kind, Objects } from '../kube/objects.ts';
import type { Reader } from './controller.ts';
import { baseSelector } from './watched-kinds.ts';

/** Other warnings, such as one about DNS, also come with pods that start well. */
const BLOCKING_REASONS = [
  'FailedCreate',
  'FailedMount',
  'FailedAttachVolume',
  'FailedCreatePodSandBox',
  'NetworkNotReady',
];

export function directReader(api: KubeApi, log: Logger): Reader {
  return {
    get: (kind, address) => api.get(kind, address),

    async labelled(kind, namespace, label, value) {
      const labelSelector = [baseSelector(kind), `${label}=${value}`].filter(Boolean).join(',');
      return (await api.list(kind, { namespace, labelSelector })).items;
    },

    async logTail({ metadata }, container) {
      try {
        return await api.logTail(metadata, container);
      } catch (error) {
        // A node that is gone or slow must not hold up the rest of the status.
        log.debug({ pod: metadata.name, error: (error as Error).message }, 'could not read a log');
        return '';
      }
    },

    async latestWarning({ metadata: { namespace, uid } }) {
      const fieldSelector = `involvedObject.uid=${uid},type=Warning`;
      const { items } = await api.list('Event', { namespace, fieldSelector });
      const blocking = items.filter(({ reason = '' }) => BLOCKING_REASONS.includes(reason));
      return blocking.sort((a, b) => lastSeen(a).localeCompare(lastSeen(b))).at(-1);
    },
  };
}

/** Logs and Events are never cached, so those still come from `direct`. */
export function cachedReader(
  direct: Reader,
  cacheOf: <K extends Kind>(kind: K) => ObjectCache<Objects[K]>,
): Reader {
  return {
    ...direct,
    get: async (kind, address) => cacheOf(kind).get(address),
    labelled: async (kind, ...selection) => cacheOf(kind).labelled(...selection),
  };
}

function lastSeen(event: Objects['Event']): string {
  return event.lastTimestamp ?? event.metadata.creationTimestamp;
}
