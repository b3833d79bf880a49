import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { newDraftPath } from '../../storage/folder/drafts.ts';
import { explainFileError } from '../../storage/folder/file-errors.ts';
import { createStorage } from '../../storage/storage.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { bytes, keys, storeConformance, text } from './conformance.ts';

const storage = createStorage();
const everything = (folder) => fs.readdirSync(folder, { recursive: true }).sort();

async function storeIn(folder) {
  return { root: join(folder, 'root'), store: await storage.open(join(folder, 'root')) };
}

function leaveDraft(path) {
  fs.mkdirSync(join(path, '..'), { recursive: true });
  fs.writeFileSync(newDraftPath(path), 'half an obj');
}

function runModule(code) {
  const module = new URL('../../storage/storage.ts', import.meta.url);
  const script = `const storage = (await import('${module}')).createStorage(); ${code}`;
  return spawn(process.execPath, ['--input-type=module', '-e', script], { stdio: 'inherit' });
}

describe('conformance', () => storeConformance(() => ({ storage, uri: tempFolder() })));

test('deleting the last object removes its folders and dead drafts, up to the root', async () => {
  const folder = tempFolder();
  const { root, store } = await storeIn(folder);
  await store.create('a/b/c', bytes('x'));
  await store.create('kept', bytes('x'));
  leaveDraft(join(root, 'a/b/d'));
  leaveDraft(join(root, 'a/never/finished'));
  leaveDraft(join(root, 'nor/this'));
  expect(keys(await store.list(''))).toEqual(['a/b/c', 'kept']);

  await store.delete('a/b/c');
  expect(fs.readdirSync(root).sort()).toEqual(['kept', 'nor']);
  await store.delete('kept');
  expect(everything(folder)).toEqual([]);
});

test("the user's own empty folder stays", async () => {
  const { root, store } = await storeIn(tempFolder());
  fs.mkdirSync(join(root, 'notes'), { recursive: true });
  await store.create('probe', []);
  await store.delete('probe');
  expect(everything(root)).toEqual(['notes']);
});

test('a root that the user made stays, whichever store empties it', async () => {
  const root = tempFolder();
  await (await storage.open(root)).create('a/b', []);
  await (await storage.open(root)).delete('a/b');
  expect(everything(root)).toEqual([]);
});

test('writing an object removes the draft that a killed writer left of it', async () => {
  const { root, store } = await storeIn(tempFolder());
  leaveDraft(join(root, 'part.csv'));
  await store.create('part.csv', bytes('x'));
  expect(everything(root)).toEqual(['part.csv']);
});

test('processes that write while others prune the same folders lose nothing', async () => {
  const folder = tempFolder();
  const writers = [0, 1, 2].map((writer) =>
    runModule(`
      const store = await storage.open(${JSON.stringify(join(folder, 'root'))});
      for (let n = 0; n < 300; n++) {
        const key = 'a/b/${writer}';
        if (!(await store.create(key, [Buffer.from(String(n))]))) throw new Error('taken');
        if (String(Buffer.from(await store.read(key))) !== String(n)) throw new Error('wrong');
        await store.delete(key);
      }`),
  );
  const exits = await Promise.all(writers.map((child) => once(child, 'exit')));
  expect(exits.map(([code]) => code)).toEqual([0, 0, 0]);
  expect(everything(folder).filter((path) => path.startsWith('root/a/b/'))).toEqual([]);
});

test('links to files are followed; broken links and links to folders are not objects', async () => {
  const { root, store } = await storeIn(tempFolder());
  await store.create('real', bytes('abc'));
  fs.symlinkSync('real', join(root, 'link'));
  fs.symlinkSync('gone', join(root, 'broken'));
  fs.symlinkSync('.', join(root, 'loop'));
  expect(await store.list('')).toMatchObject([{ key: 'link', size: 3 }, { key: 'real' }]);
  expect(text(await store.read('link'))).toBe('abc');
});

test('a read reaches past 2^32 bytes', async () => {
  const path = join(tempFolder(), 'sparse');
  const fd = fs.openSync(path, 'w');
  fs.writeSync(fd, 'the end', 2 ** 32 + 5);
  fs.closeSync(fd);
  const store = await storage.open(path);
  expect((await store.stat('')).size).toBe(2 ** 32 + 12);
  expect(text(await store.read('', { offset: 2 ** 32 + 9 }))).toBe('end');
});

test.each([
  ['file/inside', /file\/inside: part of that path is a file/],
  ['folder', /folder: a folder has that name/],
  ['../outside', /leads out of/],
])('writing %s is refused with the reason', async (key, message) => {
  const { store } = await storeIn(tempFolder());
  await store.create('file', []);
  await store.create('folder/file', []);
  const refusal = { fault: 'unusable', message: expect.stringMatching(message) };
  await expect(store.create(key, [])).rejects.toMatchObject(refusal);
});

test.each([
  ['ENOSPC', 'write', 'full', /the disk is full/],
  ['EFBIG', 'write', 'full', /another volume, or raise `ulimit -f`/],
  ['EACCES', 'open', 'denied', /permission denied/],
  ['EROFS', 'mkdir', 'denied', /read-only/],
  ['EPERM', 'link', 'unusable', /no hard links/],
  ['ENOSYS', 'link', 'unusable', /no hard links/],
  ['ESTALE', 'open', 'unavailable', /ESTALE/],
])('%s from %s is %s', (code, syscall, fault, message) => {
  const error = explainFileError({ code, syscall, message: code }, 'write', '/data/part');
  expect(error).toMatchObject({ fault, message: expect.stringMatching(message) });
  expect(error.message).toContain('Cannot write /data/part');
});

test('requests and bytes are counted', async () => {
  const counted = createStorage();
  const store = await counted.open(tempFolder());
  await store.create('a', bytes('12345'));
  await store.read('a', { length: 2 });
  await store.list('');
  await store.delete('a');
  const usage = { reads: 1, writes: 1, lists: 1, deletes: 1, bytesRead: 2, bytesWritten: 5 };
  expect(counted.usage()).toEqual(usage);
});

test("each pod's copy of a ConfigMap has the same version, until its content changes", async () => {
  async function mounted(copy, content) {
    const volume = tempFolder();
    fs.mkdirSync(join(volume, copy));
    fs.writeFileSync(join(volume, copy, 'edges.csv'), content);
    fs.utimesSync(join(volume, copy, 'edges.csv'), 1, Number(copy.split('.').at(-1)));
    fs.symlinkSync(join(copy, 'edges.csv'), join(volume, 'edges.csv'));
    return storage.open(join(volume, 'edges.csv'));
  }
  const { version } = await (await mounted('..2026_12_20_02_54_23.1', 'a,b')).stat('');
  const same = await mounted('..2026_12_20_02_54_25.2', 'a,b');
  expect(text(await same.read('', { version }))).toBe('a,b');
  const edited = await mounted('..2026_12_20_02_54_23.1', 'a,c');
  await expect(edited.read('', { version })).rejects.toMatchObject({ fault: 'changed' });
});
