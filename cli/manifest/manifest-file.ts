import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';
import type { Storage } from '../../storage/object-store.ts';
import { parseUri } from '../../storage/uri.ts';
import { decodeLeniently, decodeManifest } from './decode.ts';

const STANDARD_INPUT = '-';
const SNIFFED_BYTES = 65_536;
const MANIFEST_NAME = /\.ya?ml$/i;
const MANIFEST_TEXT = /^ *apiVersion: |["']?apiVersion["']?\s*:\s*["']?graphjob\.io\//m;

export interface ManifestFile {
  /** As the user wrote it, for messages. */
  name: string;
  text: string;
  /** The path or bucket URI that relative paths start from. */
  folder: string;
}

/** Tells a manifest from an edge list, by its name or else by how it starts. */
export async function isManifest(file: string, storage: Storage): Promise<boolean> {
  if (file === STANDARD_INPUT || MANIFEST_NAME.test(file)) return true;
  const location = parseUri(file);
  if (location.scheme === 'file') {
    const [found] = await Promise.allSettled([stat(location.path)]);
    if (found.status === 'rejected') return false;
    // A pipe can be read only once, and executors could not share it.
    if (!found.value.isFile()) return !found.value.isDirectory();
  } else if (!/^[^*?[{]*\.json$/i.test(file)) {
    return false;
  }
  return MANIFEST_TEXT.test(decodeLeniently(await readStart(file, SNIFFED_BYTES, storage)));
}

export async function readManifestFile(file: string, storage: Storage): Promise<ManifestFile> {
  const name = file === STANDARD_INPUT ? 'standard input' : file;
  const bytes = await readStart(file, LIMITS.manifestBytes + 1, storage);
  if (bytes.length > LIMITS.manifestBytes) {
    throw new InputError(
      `${name} is larger than a manifest may be (${LIMITS.manifestBytes / 2 ** 20} MiB); keep data in files that the manifest names`,
    );
  }
  return { name, text: decodeManifest(bytes, name), folder: await folderOf(file) };
}

async function folderOf(file: string): Promise<string> {
  const location = parseUri(file);
  if (location.scheme !== 'file') return file.slice(0, file.lastIndexOf('/'));
  const piped = file === STANDARD_INPUT || !(await stat(location.path)).isFile();
  return piped ? process.cwd() : dirname(location.path);
}

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder; name the manifest in it',
  EACCES: 'permission denied',
};

/** At least `length` bytes, unless the file is shorter. */
async function readStart(file: string, length: number, storage: Storage): Promise<Uint8Array> {
  const location = parseUri(file);
  if (location.scheme !== 'file') return (await storage.open(file)).read('', { length });
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    const stream = file === STANDARD_INPUT ? process.stdin : createReadStream(location.path);
    for await (const chunk of stream) {
      chunks.push(chunk);
      size += chunk.length;
      if (size >= length) break;
    }
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot read ${file}: ${REASONS[code] ?? message}`, { cause: error });
  }
  return Buffer.concat(chunks);
}
