import { lstatSync } from 'node:fs';
import { DRAFT } from './folder/drafts.ts';
import { entriesOf } from './folder/folder-store.ts';
import { StoreError, type ObjectStore } from './object-store.ts';

/** A probe that something else deletes between its two writes looks replaced, so it is repeated. */
const PROBES = 3;

/** Refuses a store on which a second write to a key succeeds. The key is deleted again. */
export async function checkCreateOnly(store: ObjectStore, key: string): Promise<void> {
  const probe = [Buffer.from('GraphJob checks here that a second write is refused.\n')];
  await store.create(key, probe);
  let replaced = true;
  for (let probes = 0; replaced && probes < PROBES; probes++)
    replaced = await store.create(key, probe);
  await store.delete(key);
  if (replaced) {
    throw new StoreError(
      'unusable',
      `${store.uri('')} ignores create-only writes, so executors could overwrite each other. ` +
        'Use a store that honours If-None-Match, or keep only the input on this one.',
    );
  }
}

/** Fails if something that no listing shows has a file's name. A bucket has no such things. */
export async function checkFileName(store: ObjectStore, key: string): Promise<void> {
  const entry = store.local && lstatSync(store.uri(key), { throwIfNoEntry: false });
  if (!entry || entry.isFile() || (await store.stat(key))) return;
  const kind = entry.isDirectory() ? 'a folder' : 'a link to no file';
  throw new StoreError(
    'unusable',
    `${store.uri(key)} is in the way: it is ${kind}, and a file must go there. Move it or choose another output.`,
  );
}

/** Fails as writing parts into the folder would. A bucket has no folders, so there it does nothing. */
export async function checkFolder(store: ObjectStore, folder: string): Promise<void> {
  if (!store.local) return;
  // Named like a draft, so that one left by a kill is never taken for an object.
  const key = `${folder}/${DRAFT}probe`;
  await store.create(key, []).catch(async (error: unknown) => {
    if (!(error instanceof StoreError)) throw error;
    const message = (await store.stat(folder))
      ? `${store.uri(folder)} is in the way: it is a file, and a folder must go there. Move it or choose another output.`
      : error.message.replace(`${DRAFT}probe`, '');
    throw new StoreError(error.fault, message, { cause: error });
  });
  await store.delete(key);
  for (const { name } of entriesOf(store.uri(folder))) {
    if (/^part-\d+\.\w+$/.test(name)) await checkFileName(store, `${folder}/${name}`);
  }
}
