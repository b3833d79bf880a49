import type { PodSettings } from '../../api/pod-settings.ts';

/** What the controller's installation decides about the pods that it makes. */
export interface PodDefaults {
  /** The controller's own image, which pods run unless they name another. */
  image: { name: string; pullPolicy?: string; pullSecrets: string[] };
  /** Lies under the `executors` of every job. */
  executors?: PodSettings;
  /** The platform gives each pod its group, as OpenShift does, and refuses any other. */
  noFsGroup?: boolean;
}

const MAPS = [
  'labels',
  'annotations',
  'nodeSelector',
  'podSecurityContext',
  'securityContext',
] as const;

/** The field that tells the items of each list apart. */
const LIST_KEYS = {
  env: 'name',
  volumes: 'name',
  volumeMounts: 'mountPath',
  initContainers: 'name',
  imagePullSecrets: 'name',
} as const;

/** Maps and lists of named items are merged. Any other field of `own` replaces the default. */
export function overDefaults<Own extends PodSettings>(own: Own, defaults: PodSettings = {}): Own {
  const merged: Record<string, unknown> = { ...defaults, ...own };
  for (const field of MAPS) {
    if (defaults[field]) merged[field] = { ...defaults[field], ...own[field] };
  }
  for (const [field, key] of Object.entries(LIST_KEYS) as [keyof typeof LIST_KEYS, string][]) {
    const [under, over = []]: (Record<string, unknown>[] | undefined)[] = [
      defaults[field],
      own[field],
    ];
    const kept = under?.filter((item) => !over.some((other) => other[key] === item[key]));
    if (kept) merged[field] = [...kept, ...over];
  }
  return merged as Own;
}
