import { stringify } from 'yaml';
import { LEASE_NAMESPACE_RULES, WATCHED_NAMESPACE_RULES } from '../../operator/permissions.ts';
import { crdFiles } from '../crds/definitions.ts';

export const GENERATED_FOLDER = new URL('../../helm/graphjob/generated/', import.meta.url);

/** What the chart takes from the source, by path. A packaged chart can read only its own files. */
export function generatedFiles(): Map<string, string> {
  const rules = { watched: WATCHED_NAMESPACE_RULES, lease: LEASE_NAMESPACE_RULES };
  const header = '# Generated from operator/permissions.ts by `npm run crds`. Do not edit.\n';
  const yaml = stringify(rules, { aliasDuplicateObjects: false });
  const files = new Map([
    ['permissions.yaml', header + yaml],
    ['namespace-admin.yaml', header + namespaceAdminRole()],
  ]);
  for (const [name, text] of crdFiles()) files.set(`crds/${name}`, text);
  return files;
}

/** Kubernetes lets nobody grant a right that they lack, so whoever installs needs all of the chart's. */
function namespaceAdminRole(): string {
  const edit = {
    apiGroups: ['graphjob.io'],
    resources: ['graphjobs', 'crongraphjobs', 'repostreams'],
    verbs: ['get', 'list', 'watch', 'create', 'update', 'patch', 'delete', 'deletecollection'],
  };
  const role = {
    apiVersion: 'rbac.authorization.k8s.io/v1',
    kind: 'ClusterRole',
    metadata: {
      name: 'graphjob-namespace-admin',
      labels: { 'rbac.authorization.k8s.io/aggregate-to-admin': 'true' },
    },
    rules: [edit, ...WATCHED_NAMESPACE_RULES, ...LEASE_NAMESPACE_RULES],
  };
  return stringify(role, { aliasDuplicateObjects: false });
}
