import { readFileSync, realpathSync, type BigIntStats } from 'node:fs';
import { crc32 } from 'node:zlib';
import { isAbsence } from './file-errors.ts';

/** The kubelet gives each pod its own copy of a ConfigMap or Secret, in a folder named like this. */
const KUBELET_COPY = /\/\.\.\d{4}(?:_\d\d){5}\.\d+\//;
const LARGEST_COPY_BYTES = 2 ** 20;

function copiedContent(path: string): Buffer | undefined {
  try {
    return KUBELET_COPY.test(realpathSync.native(path)) ? readFileSync(path) : undefined;
  } catch (error) {
    if (isAbsence(error)) return undefined;
    throw error;
  }
}

/** The same in every pod. So it leaves out the inode number, which differs on FUSE volumes. */
export function versionOf(path: string, { mtimeNs, size }: BigIntStats): string {
  const content = size <= LARGEST_COPY_BYTES ? copiedContent(path) : undefined;
  return `${content === undefined ? mtimeNs : crc32(content)}-${size}`;
}
