// A draft is the hidden file that holds an object's bytes until they are complete. Anyone may
// remove one: a writer that is still alive notices, and writes it again.
import { opendirSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { hasCode } from './file-errors.ts';

export const DRAFT = '.graphjob-draft-';

export function isDraft(name: string): boolean {
  return name.startsWith(DRAFT);
}

export function newDraftPath(path: string): string {
  return join(dirname(path), draftPrefix(path) + Math.random().toString(36).slice(2));
}

/** Once an object exists, every draft of it is useless, and a killed writer's would stay for good. */
export function removeDraftsOf(path: string): void {
  const prefix = draftPrefix(path);
  tidy(() => {
    for (const name of readdirSync(dirname(path))) {
      if (name.startsWith(prefix)) rmSync(join(dirname(path), name), { force: true });
    }
  });
}

/** Removes each folder that holds no object any more, from `folder` up to `root`. */
export function pruneFolders(folder: string, root: string, keepRoot: boolean): void {
  tidy(() => {
    for (let at = folder; at.length >= root.length; at = dirname(at)) {
      if (!removeIfVacant(at, { isRoot: at === root, keep: at === root && keepRoot })) return;
    }
  });
}

export function isEmptyFolder(path: string): boolean {
  try {
    const entries = opendirSync(path, { bufferSize: 1 });
    const first = entries.readSync();
    entries.closeSync();
    return first === null;
  } catch {
    return false;
  }
}

function draftPrefix(path: string): string {
  return `${DRAFT}${crc32(basename(path)).toString(36)}-`;
}

/** Never a recursive removal: `rmdir` fails if an object has arrived since we looked. */
function removeIfVacant(folder: string, { isRoot = false, keep = false } = {}): boolean {
  try {
    const leftovers = findLeftovers(folder);
    if (!leftovers) return false;
    for (const draft of leftovers.drafts) rmSync(draft, { force: true });
    for (const inner of leftovers.folders) {
      // An empty folder directly under the root may be the user's own.
      if (!isRoot || !isEmptyFolder(inner)) removeIfVacant(inner);
    }
    if (keep || folder === process.cwd()) return false;
    rmdirSync(folder);
    return true;
  } catch (error) {
    return hasCode(error, 'ENOENT');
  }
}

/** Nothing if the folder holds an object at any depth. It stops at the first. */
function findLeftovers(folder: string): { drafts: string[]; folders: string[] } | undefined {
  const found = { drafts: [] as string[], folders: [] as string[] };
  const entries = opendirSync(folder);
  try {
    for (let entry = entries.readSync(); entry; entry = entries.readSync()) {
      const path = join(folder, entry.name);
      if (isDraft(entry.name)) found.drafts.push(path);
      else if (entry.isDirectory() && findLeftovers(path)) found.folders.push(path);
      else return undefined;
    }
    return found;
  } finally {
    entries.closeSync();
  }
}

function tidy(work: () => void): void {
  try {
    work();
  } catch {
    // The write or delete has happened. A racing pruner or a locked folder must not fail it.
  }
}
