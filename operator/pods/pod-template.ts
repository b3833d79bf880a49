import type { PodSettings } from '../../api/pod-settings.ts';
import { MANAGED_BY } from '../kube/labels.ts';

/** The controller's own image, which pods run unless they name another. */
export interface ImageSettings {
  name: string;
  pullPolicy?: string;
  pullSecrets: string[];
}

/** What the controller runs in a pod. */
export interface Workload {
  /** The container's name, which is also the `graphjob` command that it runs. */
  command: 'executor' | 'cleanup' | 'stream';
  labels: Record<string, string>;
  env: { name: string; value?: string; valueFrom?: object }[];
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
const POD_SECURITY = {
  runAsNonRoot: true,
  seccompProfile: { type: 'RuntimeDefault' },
  // Makes a freshly provisioned volume writable.
  fsGroup: 65_532,
  fsGroupChangePolicy: 'OnRootMismatch',
};

const CONTAINER_SECURITY = {
  allowPrivilegeEscalation: false,
  readOnlyRootFilesystem: true,
  capabilities: { drop: ['ALL'] },
};

export function podTemplate(
  settings: PodSettings,
  workload: Workload,
  image: ImageSettings,
): PodTemplate {
  const { volumes = [], volumeMounts = [], imagePullSecrets = [] } = settings;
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
      securityContext: { ...POD_SECURITY, ...settings.podSecurityContext },
      nodeSelector: settings.nodeSelector,
      tolerations: settings.tolerations,
      affinity: settings.affinity,
      topologySpreadConstraints: settings.topologySpreadConstraints,
      priorityClassName: settings.priorityClassName,
      runtimeClassName: settings.runtimeClassName,
      schedulerName: settings.schedulerName,
      volumes: hasOwnTemp ? volumes : [...volumes, { name: TEMP.name, emptyDir: {} }],
      containers: [{ ...container(settings, workload, image), volumeMounts: mounts }],
    },
  };
}

function container(settings: PodSettings, workload: Workload, image: ImageSettings): object {
  const reserved = new Set(workload.env.map(({ name }) => name));
  return {
    name: workload.command,
    image: settings.image ?? image.name,
    imagePullPolicy: settings.imagePullPolicy ?? image.pullPolicy,
    args: [workload.command],
    env: [...(settings.env ?? []).filter(({ name }) => !reserved.has(name)), ...workload.env],
    envFrom: settings.envFrom,
    resources: settings.resources ?? workload.defaultResources,
    securityContext: { ...CONTAINER_SECURITY, ...settings.securityContext },
    terminationMessagePolicy: 'FallbackToLogsOnError',
    ...workload.container,
  };
}
