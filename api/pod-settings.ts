import { z } from 'zod';
import { textByKey } from './metadata.ts';
import { withRules, type Rule } from './rules.ts';

const name = z.string().min(1).max(253);

/** Kubernetes owns these shapes and checks them when the controller creates the workload. */
const asOnAPod = z.looseObject({});

const quantities = z.record(
  z.string(),
  z.union([
    z
      .string()
      .regex(
        /^([0-9]+(\.[0-9]*)?|\.[0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]+)?$/,
        'expected a quantity, such as 500m or 2Gi',
      ),
    z.number().min(0),
  ]),
);

const resources = z.strictObject({
  requests: quantities.optional().describe('What the scheduler reserves.'),
  limits: quantities.optional().describe('What the container may not exceed.'),
});

const variable = z.strictObject({
  name: name.describe("The variable's name."),
  value: z.string().optional().describe('Its value.'),
  valueFrom: asOnAPod.optional().describe('A Secret, ConfigMap or pod field to read it from.'),
});

const volumeName = z.string().min(1).max(63);

const volumeMount = z.strictObject({
  name: volumeName.describe('One of `volumes`.'),
  mountPath: z.string().min(1).describe('Where it appears in the container.'),
  subPath: z.string().optional().describe('A folder of the volume to mount in place of its root.'),
  readOnly: z.boolean().optional().describe('Mount it read-only.'),
});

const toleration = z.strictObject({
  key: z.string().optional().describe("The taint's key."),
  operator: z.enum(['Equal', 'Exists']).optional().describe('Default: `Equal`.'),
  value: z.string().optional().describe("The taint's value."),
  effect: z
    .enum(['', 'NoSchedule', 'PreferNoSchedule', 'NoExecute'])
    .optional()
    .describe('Default: every effect.'),
  tolerationSeconds: z.int().optional().describe('How long to stay under a `NoExecute` taint.'),
});

export const podSettingsFields = z.strictObject({
  image: z.string().min(1).optional().describe("Default: the controller's own image."),
  imagePullPolicy: z
    .enum(['Always', 'IfNotPresent', 'Never'])
    .optional()
    .describe("Default: the controller's."),
  imagePullSecrets: z
    .array(z.strictObject({ name: name.describe("The Secret's name.") }))
    .optional()
    .describe('Secrets in this namespace to pull the image with.'),
  resources: resources.optional().describe('CPU and memory for each pod.'),
  serviceAccountName: name
    .optional()
    .describe('The identity that reaches storage and BigQuery. It needs no API rights.'),
  env: z.array(variable).optional().describe('Environment variables.'),
  envFrom: z.array(asOnAPod).optional().describe('Secrets and ConfigMaps to take variables from.'),
  volumes: z
    .array(z.looseObject({ name: volumeName.describe('What `volumeMounts` calls it.') }))
    .max(64)
    .optional()
    .describe('Volumes, as on a pod.'),
  volumeMounts: z.array(volumeMount).max(64).optional().describe('Where the volumes appear.'),
  initContainers: z
    .array(z.looseObject({ name: volumeName.describe("The container's name.") }))
    .max(16)
    .optional()
    .describe('Init containers, as on a pod. One with `restartPolicy: Always` is a sidecar.'),
  nodeSelector: textByKey.optional().describe('Labels that the node must have.'),
  tolerations: z.array(toleration).optional().describe('Taints that the pods tolerate.'),
  affinity: asOnAPod.optional().describe('Affinity, as on a pod.'),
  topologySpreadConstraints: z
    .array(asOnAPod)
    .optional()
    .describe('Spread constraints, as on a pod.'),
  priorityClassName: name.optional().describe("The pods' PriorityClass."),
  runtimeClassName: name.optional().describe("The pods' RuntimeClass."),
  schedulerName: name.optional().describe('A scheduler other than the default.'),
  podSecurityContext: asOnAPod
    .optional()
    .describe("Laid over the pod's security context, for example to set `fsGroup`."),
  securityContext: asOnAPod.optional().describe("Laid over the container's security context."),
  labels: textByKey.optional().describe('Labels for the pods and the objects that hold them.'),
  annotations: textByKey.optional().describe('Annotations for the same.'),
});

export type PodSettings = z.output<typeof podSettingsFields>;

export const mountsNameVolumes: Rule<PodSettings> = {
  field: 'volumeMounts',
  message: 'each of volumeMounts must name one of volumes',
  holds: ({ volumes = [], volumeMounts = [] }) =>
    volumeMounts.every((mount) => volumes.some((volume) => volume.name === mount.name)),
  cel: '!has(self.volumeMounts) || self.volumeMounts.all(m, has(self.volumes) && self.volumes.exists(v, v.name == m.name))',
};

/** How pods are placed and what they can reach. A laptop run ignores all of it. */
export const podSettingsSchema = withRules(podSettingsFields, [mountsNameVolumes]);
