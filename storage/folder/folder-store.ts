// Calls that touch only names are synchronous: each takes microseconds, far less than a trip to
// the thread pool, and executors poll for missing keys every millisecond.
import * as fs from 'node:fs';
import { unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { bufferFor } from '../body.ts';
import { cannot, changedObject, missingObject, type Action } from '../faults.ts';
import { inKeyOrder } from '../key-order.ts';
import {
  StoreError,
  type ObjectInfo,
  type ObjectStore,
  type OpenOptions,
  type ReadOptions,
} from '../object-store.ts';
import { isDraft, isEmptyFolder, newDraftPath, pruneFolders, removeDraftsOf } from './drafts.ts';
import { readFully, writeFully } from './file-bytes.ts';
import { explainFileError, hasCode, isAbsence } from './file-errors.ts';
import { versionOf } from './file-version.ts';
import { flushFile, flushFolder, flushFolders } from './flush.ts';

const MAX_PRUNING_RACES = 100;

/** Opens the files under an absolute path, on a local disk or a shared volume. */
export function folderStores(): (root: string, options?: OpenOptions) => ObjectStore {
  // A store leaves no empty folder, so one that is found empty is the user's own, and stays.
  const foundEmpty = new Set<string>();
  return (root, { durable = false } = {}) => {
    if (isEmptyFolder(root)) foundEmpty.add(root);
    return folderStore(root, foundEmpty.has(root), durable);
  };
}

function folderStore(root: string, keepRoot: boolean, durable: boolean): ObjectStore {
  const pruneAbove = (path: string): void => pruneFolders(dirname(path), root, keepRoot);

  async function at<Result>(
    action: Action,
    key: string,
    work: (path: string) => Result | Promise<Result>,
  ): Promise<Result> {
    if (/(^|\/)\.\.(\/|$)/.test(key)) {
      throw new StoreError('unusable', `The key ${key} leads out of ${root}.`);
    }
    const path = join(root, key);
    try {
      return await work(path);
    } catch (error) {
      throw explainFileError(error, action, path);
    }
  }

  return {
    local: true,
    uri: (key) => join(root, key),
    create: (key, body) =>
      at('write', key, async (path) => {
        // An empty file has nothing to lose.
        const flush = durable && body.length > 0;
        const created = await createFile(path, body, flush).catch((error: unknown) => {
          pruneAbove(path);
          throw error;
        });
        // Also if it was there, since its writer may have died before this point.
        if (flush) await flushFolders(dirname(path), root);
        return created;
      }),
    read: (key, options = {}) => at('read', key, (path) => readFile(path, options)),
    stat: (key) => at('read', key, (path) => describeFile(path, key)),
    list(prefix) {
      const parent = prefix.slice(0, prefix.lastIndexOf('/') + 1);
      return at('list', parent, (folder) => inKeyOrder([...walk(folder, parent, prefix)]));
    },
    delete: (key, version) =>
      at('delete', key, async (path) => {
        await deleteFile(path, version);
        if (durable && version !== undefined) await flushFolder(dirname(path));
        pruneAbove(path);
      }),
  };
}

function statFile(path: string): fs.BigIntStats | undefined {
  try {
    const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() ? stats : undefined;
  } catch (error) {
    if (isAbsence(error)) return undefined;
    throw error;
  }
}

function describeFile(path: string, key: string): ObjectInfo | undefined {
  const stats = statFile(path);
  if (!stats) return undefined;
  const { size, mtimeMs } = stats;
  return { key, size: Number(size), version: versionOf(path, stats), modifiedMs: Number(mtimeMs) };
}

async function createFile(
  path: string,
  body: readonly Uint8Array[],
  flush: boolean,
): Promise<boolean> {
  for (let races = 0; !statFile(path); races++) {
    try {
      await writeAndLink(path, body, flush);
      removeDraftsOf(path);
      return true;
    } catch (error) {
      // Someone else took the name, or pruned our folder or draft.
      if (!hasCode(error, 'ENOENT', 'EEXIST') || races === MAX_PRUNING_RACES) throw error;
      checkLinks(path);
      if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
        throw Object.assign(error as Error, { code: 'EISDIR' });
      }
    }
  }
  removeDraftsOf(path);
  return false;
}

/** A link to nothing looks like a folder that was just pruned, but no further try gets past it. */
function checkLinks(path: string): void {
  for (let at = path; at !== dirname(at) && !fs.existsSync(at); at = dirname(at)) {
    if (!fs.lstatSync(at, { throwIfNoEntry: false })?.isSymbolicLink()) continue;
    const reason = `it is a link to ${fs.readlinkSync(at)}, which does not exist. Create that, remove the link or choose another path.`;
    throw new StoreError('unusable', cannot('write', at, reason));
  }
}

/** `link` is the one portable call that gives a whole file a name and fails if it is taken. */
async function writeAndLink(
  path: string,
  body: readonly Uint8Array[],
  flush: boolean,
): Promise<void> {
  fs.mkdirSync(dirname(path), { recursive: true });
  const draft = newDraftPath(path);
  const fd = fs.openSync(draft, 'wx');
  try {
    try {
      await writeFully(fd, body);
      stampPrecisely(fd);
      if (flush) await flushFile(fd);
    } finally {
      fs.closeSync(fd);
    }
    fs.linkSync(draft, path);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** The kernel's file clock ticks in milliseconds: a quick replacement would keep its version. */
function stampPrecisely(fd: number): void {
  const seconds = (Date.now() + (performance.now() % 1)) / 1000;
  try {
    fs.futimesSync(fd, seconds, seconds);
  } catch (error) {
    // Volumes that map every file to one owner refuse this.
    if (!hasCode(error, 'EPERM', 'EACCES')) throw error;
  }
}

async function readFile(path: string, options: ReadOptions): Promise<Uint8Array> {
  const { offset = 0, length = Infinity, version, into } = options;
  if (!statFile(path)) throw missingObject(path);
  const fd = fs.openSync(path, 'r');
  try {
    const available = Math.max(0, fs.fstatSync(fd).size - offset);
    const target = bufferFor(Math.min(length, available), into);
    const filled = await readFully(fd, target, offset);
    // Checked afterwards, so that an edit in place during the read shows too.
    if (version !== undefined && versionOf(path, fs.fstatSync(fd, { bigint: true })) !== version) {
      throw changedObject(path);
    }
    return target.subarray(0, filled);
  } finally {
    fs.closeSync(fd);
  }
}

function* walk(folder: string, parent: string, prefix: string): Generator<ObjectInfo> {
  for (const entry of entriesOf(folder)) {
    const key = parent + entry.name;
    if (!key.startsWith(prefix) || isDraft(entry.name)) continue;
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      // Every ext4 volume has this at its top, and only root may look inside.
      if (entry.name !== 'lost+found') yield* walk(path, `${key}/`, prefix);
      continue;
    }
    const object = describeFile(path, key);
    if (object) yield object;
  }
}

export function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (isAbsence(error)) return [];
    throw error;
  }
}

let lastUnlink: Promise<unknown> = Promise.resolve();

/** One at a time: many large files would fill the thread pool, and hold up reads and writes. */
function unlinkInTurn(path: string): Promise<void> {
  const unlinked = lastUnlink.then(() => unlink(path));
  lastUnlink = Promise.allSettled([unlinked]);
  return unlinked;
}

async function deleteFile(path: string, version?: string): Promise<void> {
  const stats = statFile(path);
  if (!stats) return;
  try {
    // Freeing a large file takes milliseconds, but nothing may come between a check and its unlink.
    if (version === undefined) await unlinkInTurn(path);
    else if (versionOf(path, stats) === version) fs.unlinkSync(path);
  } catch (error) {
    if (!isAbsence(error)) throw error;
  }
}
