import { MANAGED_SELECTOR } from '../kube/labels.ts';
import { API_VERSIONS, type Kind, type Objects } from '../kube/objects.ts';

export const WATCHED_KINDS = [
  'GraphJob',
  'CronGraphJob',
  'RepoStream',
  'Job',
  'Pod',
  'PodTemplate',
  'Deployment',
  'Service',
] as const satisfies Kind[];

/** Every resource of our own kinds is ours; of the built-in kinds, only those that we labelled. */
export function baseSelector(kind: Kind): string | undefined {
  return API_VERSIONS[kind] === API_VERSIONS.GraphJob ? undefined : MANAGED_SELECTOR;
}

/** Drops pod specs, which hold a whole manifest each and are never read from the cache. */
export function trim<K extends Kind>(kind: K, object: Objects[K]): Objects[K] {
  const { spec } = object as { spec?: object };
  if (kind === 'Pod') Reflect.deleteProperty(object, 'spec');
  if (kind === 'PodTemplate') Reflect.deleteProperty(object, 'template');
  if (spec && (kind === 'Job' || kind === 'Deployment')) Reflect.deleteProperty(spec, 'template');
  return object;
}
