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

type Volume = NonNullable<PodSettings['volumes']>[number];
type Mount = NonNullable<PodSettings['volumeMounts']>[number];
type Claim = { claimName?: string; readOnly?: boolean };

const READ_ONLY_SOURCES = ['configMap', 'secret', 'projected', 'downwardAPI', 'image'];
const PER_POD_SOURCES = ['emptyDir', 'ephemeral'];

/** The first location that a pod with these settings could not use, and why. */
export function unusablePath(
  locations: Location[],
  settings: PodSettings,
  settingsField: string,
): Cause | undefined {
  for (const { field, uri, use } of locations) {
    const path = pathOf(uri);
    if (path === undefined) continue;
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
  const mount = mountOf(path, settings);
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

/**
 * The volumes, with each claim that only holds input made read-only. The kubelet gives the files of
 * any other claim to the pod's `fsGroup`, even under a read-only mount.
 */
export function withInputsReadOnly(locations: Location[], settings: PodSettings): Volume[] {
  const { volumes = [], volumeMounts = [], initContainers = [] } = settings;
  const mountsFor = (reading: boolean): (Mount | undefined)[] =>
    locations
      .filter(({ use }) => (use === 'read') === reading)
      .map(({ uri }) => pathOf(uri))
      .map((path) => (path === undefined ? undefined : mountOf(path, settings)));
  const temp = settings.env?.findLast(({ name }) => name === 'TMPDIR')?.value ?? '/tmp';
  const [read, written] = [mountsFor(true), [...mountsFor(false), mountOf(temp, settings)]];
  const writable = [
    ...volumeMounts.filter((mount) => written.includes(mount) || !read.includes(mount)),
    ...initContainers.flatMap((init) => (init.volumeMounts ?? []) as Mount[]),
  ].filter((mount) => !mount?.readOnly);
  const writtenClaims = volumes
    .filter(({ name }) => writable.some((mount) => mount?.name === name))
    .map((volume) => claimOf(volume)?.claimName);
  return volumes.map((volume) => {
    const claim = claimOf(volume);
    if (!claim || writtenClaims.includes(claim.claimName)) return volume;
    // An injected container may be the one that mounts it.
    if (!volumeMounts.some(({ name }) => name === volume.name)) return volume;
    return { ...volume, persistentVolumeClaim: { readOnly: true, ...claim } };
  });
}

export function isReadOnlyClaim(volume: Volume): boolean {
  return claimOf(volume)?.readOnly === true;
}

function claimOf(volume: Volume): Claim | undefined {
  return volume.persistentVolumeClaim as Claim | undefined;
}

/** Nothing for what is in a bucket. */
function pathOf(uri: string | undefined): string | undefined {
  if (uri === undefined || /^(gs|s3):\/\//.test(uri)) return undefined;
  return uri.startsWith('file://') ? resolveUri(uri, '/') : uri;
}

function mountOf(path: string, { volumeMounts }: PodSettings): Mount | undefined {
  return volumeMounts
    ?.filter(({ mountPath }) => asFolder(path).startsWith(asFolder(mountPath)))
    .sort((a, b) => a.mountPath.length - b.mountPath.length)
    .at(-1);
}

function asFolder(path: string): string {
  return posix.normalize(`/${path}/`);
}
