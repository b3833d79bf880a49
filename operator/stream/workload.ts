import { createHash } from 'node:crypto';
import { unexpandableJson } from '../../api/executor-pod.ts';
import { API_VERSION } from '../../api/graph-job.ts';
import { STREAM_POD } from '../../api/repo-stream.ts';
import { LABELS, MANAGED_BY } from '../kube/labels.ts';
import { ownerReference, type Draft, type Objects } from '../kube/objects.ts';
import type { PodRole } from '../pods/diagnosis.ts';
import type { PodDefaults } from '../pods/pod-defaults.ts';
import { podTemplate, type Workload } from '../pods/pod-template.ts';
import type { Location } from '../pods/volume-paths.ts';

export type RepoStream = Objects['RepoStream'];

export const STREAM = { container: 'stream', settingsField: 'pod' } as const satisfies PodRole;

/** On the Deployment and its pods: a digest of the pod template, before the server adds defaults. */
export const REVISION_ANNOTATION = 'graphjob.io/revision';

const PORT_NAME = 'http';

export function streamDeployment(stream: RepoStream, defaults: PodDefaults): Draft {
  const template = podTemplate(stream.spec.pod ?? {}, workloadOf(stream), defaults);
  const digest = createHash('sha256').update(JSON.stringify(template)).digest('hex');
  const revision = { [REVISION_ANNOTATION]: digest.slice(0, 16) };
  template.metadata.annotations = { ...template.metadata.annotations, ...revision };
  const metadata = childMetadata(stream);
  return {
    metadata: { ...metadata, annotations: { ...metadata.annotations, ...revision } },
    spec: {
      replicas: 1,
      // Two pods at once would share one rate limit.
      strategy: { type: 'Recreate' },
      revisionHistoryLimit: 1,
      selector: { matchLabels: selectorOf(stream) },
      template,
    },
  };
}

export function streamService(stream: RepoStream): Draft {
  return {
    metadata: childMetadata(stream),
    spec: {
      type: 'ClusterIP',
      selector: selectorOf(stream),
      ports: [{ name: PORT_NAME, port: 80, targetPort: PORT_NAME }],
    },
  };
}

function selectorOf({ metadata }: RepoStream): Record<string, string> {
  return { ...MANAGED_BY, [LABELS.repoStream]: metadata.name };
}

function childMetadata(stream: RepoStream): Draft['metadata'] {
  const { name, namespace } = stream.metadata;
  const ownerReferences = [ownerReference('RepoStream', stream)];
  const { labels, annotations } = stream.spec.pod ?? {};
  return {
    name,
    namespace,
    labels: { ...labels, ...selectorOf(stream) },
    annotations,
    ownerReferences,
  };
}

export function locationsOf({ spec }: RepoStream): Location[] {
  return [
    { field: 'replay.uri', uri: spec.replay?.uri, use: 'read' },
    { field: 'output.uri', uri: spec.output.uri, use: 'write' },
  ];
}

function workloadOf(stream: RepoStream): Workload {
  const { metadata, spec } = stream;
  const manifest = {
    apiVersion: API_VERSION,
    kind: 'RepoStream',
    metadata: { name: metadata.name },
    spec: { ...spec, pod: undefined },
  };
  const env: Workload['env'] = [
    { name: STREAM_POD.manifestVariable, value: unexpandableJson(manifest) },
  ];
  // The kubelet reads the Secret. The controller only names it.
  const secretKeyRef = spec.github?.tokenSecret;
  if (secretKeyRef) env.push({ name: STREAM_POD.tokenVariable, valueFrom: { secretKeyRef } });
  const httpGet = { path: STREAM_POD.healthPath, port: PORT_NAME };
  return {
    command: STREAM.container,
    labels: { ...selectorOf(stream), [LABELS.component]: 'stream' },
    env,
    locations: locationsOf(stream),
    restartPolicy: 'Always',
    defaultResources: { requests: { cpu: '50m', memory: '512Mi' } },
    container: {
      ports: [{ name: PORT_NAME, containerPort: STREAM_POD.port }],
      readinessProbe: { httpGet, periodSeconds: 5, timeoutSeconds: 5 },
      livenessProbe: { httpGet, periodSeconds: 20, timeoutSeconds: 10, failureThreshold: 6 },
    },
  };
}
