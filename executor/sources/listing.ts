import { InputError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';
import { counted } from '../../api/wording.ts';
import type { ObjectInfo, ObjectStore, Storage } from '../../storage/object-store.ts';
import type { SourceFile } from './plan.ts';

const WILDCARD = /[*?[{]/;
/** What Spark, Hadoop, editors and operating systems leave beside the data. */
const BY_PRODUCT = /^(?:[._]|~\$)|(?:~|\.crc|_\$folder\$)$|^(?:thumbs\.db|desktop\.ini)?$/i;

/** The files of a file, folder or glob, in name order, without the files and folders in `exclude`. */
export async function listSource(
  uri: string,
  storage: Storage,
  exclude: string[] = [],
): Promise<SourceFile[]> {
  const [store, objects] = await findObjects(uri, storage);
  const root = folderOf(store);
  const folders = await Promise.all(exclude.map(async (one) => folderOf(await storage.open(one))));
  // A result may be written above or beside its input, which must not hide the input.
  const inner = folders.filter((folder) => !root.startsWith(folder));
  const files = objects
    .map(({ key, size, version }) => ({ uri: store.uri(key), size, version }))
    .filter((file) => !inner.some((folder) => `${withSlashes(file.uri)}/`.startsWith(folder)));
  if (files.length === 0) {
    throw new InputError(
      WILDCARD.test(uri)
        ? `No file matches ${uri}.`
        : `${uri} does not exist, or is a folder with no data file in it.`,
    );
  }
  if (files.length > LIMITS.filesPerSource) {
    throw new InputError(
      `${uri} names ${counted(files.length, 'file')}, and the limit is ` +
        `${LIMITS.filesPerSource.toLocaleString('en-US')}. Join them into fewer, larger files.`,
    );
  }
  return files;
}

async function findObjects(uri: string, storage: Storage): Promise<[ObjectStore, ObjectInfo[]]> {
  const wildcard = uri.search(WILDCARD);
  // Brackets and braces occur in real names, so the literal meaning comes first.
  if (!uri.includes('*')) {
    const store = await storage.open(uri);
    const file = uri.endsWith('/') ? undefined : await store.stat('');
    const objects = file ? [file] : (await store.list('')).filter(({ key }) => isData(key, ''));
    if (objects.length > 0 || wildcard < 0) return [store, objects];
  }
  return matchGlob(uri, wildcard, storage);
}

async function matchGlob(
  uri: string,
  wildcard: number,
  storage: Storage,
): Promise<[ObjectStore, ObjectInfo[]]> {
  const { default: picomatch } = await import('picomatch');
  const patternStart = withSlashes(uri).lastIndexOf('/', wildcard) + 1;
  const pattern = withSlashes(uri.slice(patternStart)).replace(/\/+$/, '');
  const prefix = uri.slice(patternStart, wildcard);
  const escaped = pattern.replace(/[()|]/g, '\\$&');
  const store = await storage.open(uri.slice(0, patternStart) || '.');
  const objects = (await store.list(prefix)).filter(({ key }) => isData(key, prefix));
  const matching = (glob: string): ObjectInfo[] => {
    const matches = picomatch(glob, { dot: true, noextglob: true, nonegate: true });
    return objects.filter(({ key }) => matches(key));
  };
  const files = matching(escaped);
  // A glob that matches no file may match folders, such as one for each day.
  return [store, files.length > 0 ? files : matching(`${escaped}/**`)];
}

/** A name that the user began to spell out is wanted, whatever it starts with. */
function isData(key: string, spelt: string): boolean {
  const names = key.split('/');
  if (/^[._]/.test(spelt)) names[0] = `x${names[0]}`;
  return !names.some((name) => BY_PRODUCT.test(name));
}

function folderOf(store: ObjectStore): string {
  return withSlashes(store.uri('')).replace(/\/*$/, '/');
}

function withSlashes(uri: string): string {
  return process.platform === 'win32' ? uri.replaceAll('\\', '/') : uri;
}
