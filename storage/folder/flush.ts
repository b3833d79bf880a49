// A file survives a power cut once its bytes, its name and the names of its folders are flushed.
import { closeSync, fsync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { hasCode, isAbsence } from './file-errors.ts';

export async function flushFile(fd: number): Promise<void> {
  try {
    await promisify(fsync)(fd);
  } catch (error) {
    // Some file systems cannot flush, or cannot flush a folder.
    if (!hasCode(error, 'EINVAL', 'ENOTSUP', 'ENOSYS')) throw error;
  }
}

export async function flushFolder(path: string): Promise<void> {
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    await flushFile(fd);
  } catch (error) {
    if (!isAbsence(error) && !hasCode(error, 'EACCES', 'EPERM', 'EISDIR')) throw error;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/** From `folder` up to the one that names `root`, since any of them may be new. */
export async function flushFolders(folder: string, root: string): Promise<void> {
  const folders = [folder];
  for (let at = folder; at.length >= root.length && at !== dirname(at); at = dirname(at)) {
    folders.push(dirname(at));
  }
  await Promise.all(folders.map(flushFolder));
}
