import type { PodSettings } from '../../api/pod-settings.ts';
import { MANAGED_BY } from '../kube/labels.ts';
import type { PodDefaults } from './pod-defaults.ts';
import { isReadOnlyClaim, withInputsReadOnly, type Location } from './volume-paths.ts';

/** What the controller runs in a pod. */
export interface Workload {
  /** The container's name, which is also the `graphjob` command that it runs. */
  command: 'executor' | 'cleanup' | 'summary' | 'stream';
  labels: Record<string, string>;
  env: { name: string; value?: string; valueFrom?: object }[];
  locations: Location[];
  restartPolicy: 'Never' | 'Always';
  defaultResources: object;
  container?: object;
}

export interface PodTemplate {
  metadata: { labels: Record<string, string>; annotations?: Record<string, string> };
  spec: object;
}

const TEMP = { name: 'graphjob-temp', mountPath: '/tmp' };

/** With the next, this meets the `restricted` Pod Security level. */
const POD_SECURITY = { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } };

const CONTAINER_SECURITY = {
  allowPrivilegeEscalation: false,
  readOnlyRootFilesystem: true,
  capabilities: { drop: ['ALL'] },
};

/** Makes a freshly provisioned volume writable, and a Secret with a tight mode readable. */
const FS_GROUP = 65_532;

export function podTemplate(
  settings: PodSettings,
  workload: Workload,
  defaults: PodDefaults,
): PodTemplate {
  const { image } = defaults;
  const { volumeMounts = [], imagePullSecrets = [] } = settings;
  const volumes = withInputsReadOnly(workload.locations, settings);
  const needsGroup = volumes.some((volume) => !isReadOnlyClaim(volume)) && !defaults.noFsGroup;
  const hasOwnTemp = volumeMounts.some(({ mountPath }) => /^\/tmp\/*$/.test(mountPath));
  const mounts = hasOwnTemp ? volumeMounts : [...volumeMounts, TEMP];
  const pullSecrets = new Set([...imagePullSecrets.map(({ name }) => name), ...image.pullSecrets]);
  return {
    metadata: {
      labels: { ...settings.labels, ...MANAGED_BY, ...workload.labels },
      annotations: settings.annotations,
    },
    spec: {
      restartPolicy: workload.restartPolicy,
      serviceAccountName: settings.serviceAccountName,
      automountServiceAccountToken: false,
      enableServiceLinks: false,
      imagePullSecrets: [...pullSecrets].map((name) => ({ name })),
      securityContext: {
        ...POD_SECURITY,
        fsGroup: needsGroup ? FS_GROUP : undefined,
        fsGroupChangePolicy: 'OnRootMismatch',
        ...settings.podSecurityContext,
      },
      nodeSelector: settings.nodeSelector,
      tolerations: settings.tolerations,
      affinity: settings.affinity,
      topologySpreadConstraints: settings.topologySpreadConstraints,
      priorityClassName: settings.priorityClassName,
      runtimeClassName: settings.runtimeClassName,
      schedulerName: settings.schedulerName,
      volumes: hasOwnTemp ? volumes : [...volumes, { name: TEMP.name, emptyDir: {} }],
      initContainers: settings.initContainers?.map((init) => ({
        ...(init.image === undefined && imageOf(settings, defaults)),
        terminationMessagePolicy: 'FallbackToLogsOnError',
        ...init,
        securityContext: { ...CONTAINER_SECURITY, ...(init.securityContext as object) },
      })),
      containers: [{ ...container(settings, workload, defaults), volumeMounts: mounts }],
    },
  };
}

function imageOf(settings: PodSettings, { image }: PodDefaults): object {
  return {
    image: settings.image ?? image.name,
    imagePullPolicy: settings.imagePullPolicy ?? image.pullPolicy,
  };
}

function container(settings: PodSettings, workload: Workload, defaults: PodDefaults): object {
  const reserved = new Set(workload.env.map(({ name }) => name));
  return {
    name: workload.command,
    ...imageOf(settings, defaults),
    args: [workload.command],
    env: [...(settings.env ?? []).filter(({ name }) => !reserved.has(name)), ...workload.env],
    envFrom: settings.envFrom,
    resources: settings.resources ?? workload.defaultResources,
    securityContext: { ...CONTAINER_SECURITY, ...settings.securityContext },
    terminationMessagePolicy: 'FallbackToLogsOnError',
    ...workload.container,
  };
}
