import { cannot, missingObject, type Action } from '../faults.ts';
import { StoreError, type StoreFault } from '../object-store.ts';

type Explanation = [StoreFault, string];

const DENIED: Explanation = [
  'denied',
  "permission denied. Give this user access to it; in a pod, check the volume's owner and fsGroup.",
];
const FILE_IN_THE_WAY: Explanation = [
  'unusable',
  'part of that path is a file, not a folder. Choose another path.',
];
const NO_HARD_LINKS: Explanation = [
  'unusable',
  'this volume has no hard links, which create-only writes need. FAT, SMB and bucket mounts ' +
    'often lack them: use a local disk, NFS, gs:// or s3://.',
];

const EXPLANATIONS: Record<string, Explanation> = {
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: ['denied', 'the file system is read-only. Use a path on a writable volume.'],
  ENOSPC: ['full', 'the disk is full. Free some space or use a larger volume.'],
  EDQUOT: ['full', 'the disk quota is full. Free some space or raise the quota.'],
  EFBIG: [
    'full',
    'the file is larger than this volume or user allows. Use another volume, or raise `ulimit -f`.',
  ],
  ENOTDIR: FILE_IN_THE_WAY,
  EEXIST: FILE_IN_THE_WAY,
  EISDIR: ['unusable', 'a folder has that name. Move it or choose another path.'],
  ENAMETOOLONG: ['unusable', 'the name is too long for this file system.'],
  ELOOP: ['unusable', 'its symbolic links form a loop.'],
  ERR_INVALID_ARG_VALUE: ['unusable', 'that is not a valid path.'],
};

const LINK_REFUSALS = ['EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EMLINK', 'EXDEV'];

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '');
}

export function isAbsence(error: unknown): boolean {
  return hasCode(error, 'ENOENT', 'ENOTDIR');
}

export function explainFileError(error: unknown, action: Action, path: string): StoreError {
  if (error instanceof StoreError) return error;
  if (action === 'read' && isAbsence(error)) return missingObject(path);
  const { code = '', syscall, message } = error as NodeJS.ErrnoException;
  const [fault, reason] =
    syscall === 'link' && LINK_REFUSALS.includes(code)
      ? NO_HARD_LINKS
      : (EXPLANATIONS[code] ?? ['unavailable', `${message}.`]);
  return new StoreError(fault, cannot(action, path, reason), { cause: error });
}
