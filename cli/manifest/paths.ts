import { isAbsolute, posix } from 'node:path';
import { isStoreFault } from '../../storage/object-store.ts';
import { parseUri, resolveUri } from '../../storage/uri.ts';
import type { FieldPath } from './fields.ts';
import type { Resource } from './kinds.ts';
import type { Checked, Problem } from './problems.ts';

/** A copy whose relative paths start from `folder`, which may be in a bucket. */
export function resolvePaths<Kind extends Resource>(resource: Kind, folder: string): Checked<Kind> {
  const value = structuredClone(resource);
  const problems: Problem[] = [];
  for (const [path, place] of locations(value)) {
    try {
      if (place?.uri !== undefined) place.uri = resolveFrom(folder, place.uri);
    } catch (error) {
      if (!isStoreFault(error, 'unusable')) throw error;
      problems.push({ path: [...path, 'uri'], message: error.message });
    }
  }
  return problems.length === 0 ? { value } : { problems };
}

function locations({ kind, spec }: Resource): [FieldPath, { uri?: string } | undefined][] {
  if (kind === 'RepoStream') {
    return (['replay', 'output'] as const).map((field) => [['spec', field], spec[field]]);
  }
  const path = kind === 'GraphJob' ? ['spec'] : ['spec', 'jobTemplate', 'spec'];
  const job = kind === 'GraphJob' ? spec : spec.jobTemplate.spec;
  const fields = ['edges', 'nodes', 'previous', 'output', 'scratch'] as const;
  return fields.map((field) => [[...path, field], job[field]]);
}

function resolveFrom(folder: string, uri: string): string {
  const base = parseUri(folder);
  const isRelative =
    parseUri(uri).scheme === 'file' && !isAbsolute(uri) && !/^(file:|~)\//.test(uri);
  if (base.scheme === 'file' || !isRelative) return resolveUri(uri, folder);
  return `${base.scheme}://${base.bucket}${posix.join('/', base.path, uri)}`;
}
