import type {
  CoreV1Event,
  V1Deployment,
  V1Job,
  V1Lease,
  V1OwnerReference,
  V1Pod,
  V1PodTemplate,
  V1Service,
} from '@kubernetes/client-node';
import type { CronGraphJobSpec, CronGraphJobStatus } from '../../api/cron-graph-job.ts';
import type { GraphJobStatus } from '../../api/graph-job-status.ts';
import { API_VERSION, type GraphJobSpec } from '../../api/graph-job.ts';
import type { RepoStreamSpec, RepoStreamStatus } from '../../api/repo-stream.ts';

/** One of the client's models as it travels: times stay text, from a list as from a watch. */
export type Wire<Model> = Model extends Date
  ? string
  : Model extends object
    ? { [Field in keyof Model]: Wire<Model[Field]> }
    : Model;

export interface Metadata {
  name: string;
  namespace: string;
  uid: string;
  resourceVersion: string;
  creationTimestamp: string;
  generation?: number;
  deletionTimestamp?: string;
  labels?: Record<string, string>;
  annotations?: Record<string, string>;
  ownerReferences?: V1OwnerReference[];
  finalizers?: string[];
}

export interface KubeObject {
  metadata: Metadata;
}

type Stored<Model> = Omit<Wire<Model>, 'metadata'> & KubeObject;

interface Custom<Spec, Status> extends KubeObject {
  spec: Spec;
  status?: Status;
}

export interface Objects {
  GraphJob: Custom<GraphJobSpec, GraphJobStatus>;
  CronGraphJob: Custom<CronGraphJobSpec, CronGraphJobStatus>;
  RepoStream: Custom<RepoStreamSpec, RepoStreamStatus>;
  Job: Stored<V1Job>;
  Pod: Stored<V1Pod>;
  PodTemplate: Stored<V1PodTemplate>;
  Deployment: Stored<V1Deployment>;
  Service: Stored<V1Service>;
  Event: Stored<CoreV1Event>;
  Lease: Stored<V1Lease>;
}

export type Kind = keyof Objects;

export const API_VERSIONS: Record<Kind, string> = {
  GraphJob: API_VERSION,
  CronGraphJob: API_VERSION,
  RepoStream: API_VERSION,
  Job: 'batch/v1',
  Pod: 'v1',
  PodTemplate: 'v1',
  Deployment: 'apps/v1',
  Service: 'v1',
  Event: 'v1',
  Lease: 'coordination.k8s.io/v1',
};

export interface Address {
  namespace: string;
  name: string;
}

export interface Draft {
  metadata: Address & Partial<Metadata>;
  [field: string]: unknown;
}

export function resourceOf(kind: Kind): string {
  return `${kind.toLowerCase()}s`;
}

export function keyOf({ namespace, name }: Address): string {
  return `${namespace}/${name}`;
}

export function addressOf(key: string): Address {
  const [namespace, name] = key.split('/');
  return { namespace, name };
}

export function ownerReference(kind: Kind, { metadata }: KubeObject): V1OwnerReference {
  const { name, uid } = metadata;
  return {
    apiVersion: API_VERSIONS[kind],
    kind,
    name,
    uid,
    controller: true,
    blockOwnerDeletion: true,
  };
}

/** By UID, so that nothing is inherited from an earlier resource of the same name. */
export function isOwnedBy(child: KubeObject, owner: KubeObject): boolean {
  return child.metadata.ownerReferences?.some(({ uid }) => uid === owner.metadata.uid) ?? false;
}
