import { stringify } from 'yaml';
import { LEASE_NAMESPACE_RULES, WATCHED_NAMESPACE_RULES } from '../../operator/permissions.ts';
import { crdFiles } from '../crds/definitions.ts';

export const GENERATED_FOLDER = new URL('../../helm/graphjob/generated/', import.meta.url);

/** What the chart takes from the source, by path. A packaged chart can read only its own files. */
export function generatedFiles(): Map<string, string> {
  const rules = { watched: WATCHED_NAMESPACE_RULES, lease: LEASE_NAMESPACE_RULES };
  const header = '# Generated from operator/permissions.ts by `npm run crds`. Do not edit.\n';
  const yaml = stringify(rules, { aliasDuplicateObjects: false });
  const files = new Map([['permissions.yaml', header + yaml]]);
  for (const [name, text] of crdFiles()) files.set(`crds/${name}`, text);
  return files;
}
