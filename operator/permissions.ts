export interface PolicyRule {
  apiGroups: string[];
  resources: string[];
  verbs: string[];
}

const read = ['get', 'list', 'watch'];

function allow(apiGroup: string, resources: string[], verbs: string[]): PolicyRule {
  return { apiGroups: [apiGroup], resources, verbs };
}

/** What the controller needs in every namespace that it serves. It reads no Secret or ConfigMap. */
export const WATCHED_NAMESPACE_RULES: PolicyRule[] = [
  allow('graphjob.io', ['graphjobs'], [...read, 'create', 'delete']),
  allow('graphjob.io', ['crongraphjobs', 'repostreams'], read),
  allow(
    'graphjob.io',
    ['graphjobs/status', 'crongraphjobs/status', 'repostreams/status'],
    ['update'],
  ),
  // Some clusters require this of whoever sets `blockOwnerDeletion`. No finalizer is ever added.
  allow(
    'graphjob.io',
    ['graphjobs/finalizers', 'crongraphjobs/finalizers', 'repostreams/finalizers'],
    ['update'],
  ),
  allow('batch', ['jobs'], [...read, 'create', 'patch', 'delete']),
  allow('apps', ['deployments'], [...read, 'create', 'patch']),
  allow('', ['services'], [...read, 'create']),
  allow('', ['podtemplates'], [...read, 'create', 'delete']),
  // To replace an evicted executor without the Job's back-off, and to end a pod that cannot end.
  allow('', ['pods'], ['list', 'watch', 'create', 'patch']),
  allow('', ['pods/log'], ['get']),
  allow('', ['events'], ['list', 'create']),
];

/** What it needs in the namespace of its Lease. */
export const LEASE_NAMESPACE_RULES: PolicyRule[] = [
  allow('coordination.k8s.io', ['leases'], ['get', 'create', 'update']),
];
