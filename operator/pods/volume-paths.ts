import { posix } from 'node:path';
import type { PodSettings } from '../../api/pod-settings.ts';
import { resolveUri } from '../../storage/uri.ts';
import type { Cause } from '../runtime/conditions.ts';

export interface Location {
  field: string;
  uri: string | undefined;
  /** `share`: several pods write there and must see each other's files. */
  use: 'read' | 'write' | 'share';
}

const READ_ONLY_SOURCES = ['configMap', 'secret', 'projected', 'downwardAPI', 'image'];
const PER_POD_SOURCES = ['emptyDir', 'ephemeral'];

/** The first location that a pod with these settings could not use, and why. */
export function unusablePath(
  locations: Location[],
  settings: PodSettings,
  settingsField: string,
): Cause | undefined {
  for (const { field, uri, use } of locations) {
    if (uri === undefined || /^(gs|s3):\/\//.test(uri)) continue;
    const path = uri.startsWith('file://') ? resolveUri(uri, '/') : uri;
    const problem = problemWith(path, use, settings);
    if (problem === undefined) continue;
    return {
      reason: 'PathNotOnVolume',
      message: `${field} ${uri} ${problem}; use gs:// or s3://, or a path on a shared volume in ${settingsField}.volumes and ${settingsField}.volumeMounts`,
    };
  }
  return undefined;
}

function problemWith(
  path: string,
  use: Location['use'],
  settings: PodSettings,
): string | undefined {
  if (!posix.isAbsolute(path)) return 'is not an absolute path, so it is on no volume';
  const mount = settings.volumeMounts
    ?.filter(({ mountPath }) => asFolder(path).startsWith(asFolder(mountPath)))
    .sort((a, b) => a.mountPath.length - b.mountPath.length)
    .at(-1);
  // An image of the user's own may hold the input.
  if (!mount) return use === 'read' && settings.image ? undefined : 'is on no volume';
  if (use === 'read') return undefined;
  const volume = settings.volumes?.find(({ name }) => name === mount.name) ?? {};
  if (mount.readOnly || READ_ONLY_SOURCES.some((source) => source in volume)) {
    return `is on the read-only volume ${mount.name}`;
  }
  if (use === 'share' && PER_POD_SOURCES.some((source) => source in volume)) {
    return `is on the volume ${mount.name}, of which each executor has its own`;
  }
  return undefined;
}

function asFolder(path: string): string {
  return posix.normalize(`/${path}/`);
}
