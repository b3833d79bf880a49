import { randomBytes, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, test } from '@jest/globals';
import { checkCreateOnly } from '../../storage/create-only.ts';

export const bytes = (text) => [Buffer.from(text)];
export const text = (read) => Buffer.from(read).toString();
export const keys = (objects) => objects.map(({ key }) => key);

/** What every store must do. `place` gives a storage and a URI under which to write. */
export function storeConformance(place, { pages = true } = {}) {
  let storage, uri, store;

  beforeEach(async () => {
    const placed = place();
    storage = placed.storage;
    uri = `${placed.uri}/${randomUUID()}`;
    store = await storage.open(uri);
  });

  test('a body of several pieces comes back whole', async () => {
    const view = new Uint8Array(Buffer.from('..cd..')).subarray(2, 4);
    expect(await store.create('a/b', [...bytes('ab'), new Uint8Array(0), view])).toBe(true);
    expect(text(await store.read('a/b'))).toBe('abcd');
    expect(store.uri('a/b')).toBe(`${uri}/a/b`);
  });

  test('a large object is exact, and a second write of it is refused', async () => {
    const body = [randomBytes(20 * 2 ** 20), randomBytes(3)];
    await store.create('large', body);
    expect(await store.create('large', [body[0]])).toBe(false);
    expect(Buffer.concat(body).equals(await store.read('large'))).toBe(true);
  });

  test('an empty object exists', async () => {
    await store.create('empty', []);
    expect(await store.stat('empty')).toMatchObject({ size: 0 });
    expect(await store.read('empty')).toHaveLength(0);
    expect(await store.read('empty', { offset: 0, length: 10 })).toHaveLength(0);
  });

  test('of 20 racing writers exactly one wins, and its bytes stay', async () => {
    const writes = Array.from({ length: 20 }, (_, n) => store.create('race', bytes(`writer ${n}`)));
    const won = await Promise.all(writes);
    expect(won.filter(Boolean)).toHaveLength(1);
    expect(text(await store.read('race'))).toBe(`writer ${won.indexOf(true)}`);
  });

  test.each([
    [{ offset: 2, length: 3 }, '234'],
    [{ length: 1 }, '0'],
    [{ offset: 7 }, '789'],
    [{ offset: 8, length: 100 }, '89'],
    [{ offset: 3, length: 0 }, ''],
    [{ offset: 10, length: 5 }, ''],
    [{ offset: 50 }, ''],
  ])('the range %j is %j', async (range, expected) => {
    await store.create('digits', bytes('0123456789'));
    expect(text(await store.read('digits', range))).toBe(expected);
  });

  test("a read fills the caller's buffer and nothing around it", async () => {
    await store.create('digits', bytes('0123456789'));
    const room = Buffer.from('-------');
    const read = await store.read('digits', { offset: 4, length: 3, into: room.subarray(2) });
    expect([text(read), text(room)]).toEqual(['456', '--456--']);
  });

  test('a read can be viewed as 64-bit numbers', async () => {
    await store.create('floats', [new Uint8Array(Float64Array.of(0.5, 7).buffer)]);
    const { buffer, byteOffset } = await store.read('floats');
    expect([...new Float64Array(buffer, byteOffset, 2)]).toEqual([0.5, 7]);
  });

  test('an absent key is missing by name, in one request', async () => {
    const before = storage.usage().reads;
    const missing = { fault: 'missing', message: `${uri}/no/such does not exist.` };
    await expect(store.read('no/such')).rejects.toMatchObject(missing);
    expect(storage.usage().reads).toBe(before + 1);
    await expect(store.read('no/such', { length: 0 })).rejects.toMatchObject(missing);
    expect(await store.stat('no/such')).toBeUndefined();
    await store.delete('no/such');
  });

  test('a version pins reads and deletes to one object', async () => {
    await store.create('pinned', bytes('old'));
    const old = await store.stat('pinned');
    expect(Math.abs(old.modifiedMs - Date.now())).toBeLessThan(120_000);
    expect(await store.list('')).toMatchObject([{ key: 'pinned', size: 3, version: old.version }]);
    expect(text(await store.read('pinned', { version: old.version }))).toBe('old');
    await store.delete('pinned', old.version);
    expect(await store.create('pinned', bytes('new'))).toBe(true);

    for (const range of [{}, { offset: 1, length: 1 }, { offset: 9 }]) {
      const read = store.read('pinned', { ...range, version: old.version });
      await expect(read).rejects.toMatchObject({ fault: 'changed' });
    }
    await store.delete('pinned', old.version);
    expect(text(await store.read('pinned'))).toBe('new');
  });

  test('a late delete spares a replacement that has the same bytes', async () => {
    await store.create('part', bytes('same'));
    const [{ version }] = await store.list('');
    await store.delete('part', version);
    // S3 tells time in whole seconds.
    await sleep(1100);
    expect(await store.create('part', bytes('same'))).toBe(true);
    await store.delete('part', version);
    expect(keys(await store.list(''))).toEqual(['part']);
  });

  test('a listing is deep, ordered, and matches part of a name', async () => {
    const all = ['B', 'a-1', 'a.csv', 'a/b/c', 'a/bc', 'a/d', 'ab'];
    for (const key of all.toReversed()) await store.create(key, bytes(key));
    await (await storage.open(`${uri}-sibling`)).create('other', []);
    expect(keys(await store.list(''))).toEqual(all);
    expect(keys(await store.list('a/'))).toEqual(['a/b/c', 'a/bc', 'a/d']);
    expect(keys(await store.list('a/b'))).toEqual(['a/b/c', 'a/bc']);
    expect(await store.list('z/')).toEqual([]);
    expect(keys(await (await storage.open(`${uri}/a/`)).list(''))).toEqual(['b/c', 'bc', 'd']);
    expect(await store.stat('a')).toBeUndefined();
  });

  if (pages)
    test('a listing goes on past 1,000 objects', async () => {
      const all = Array.from({ length: 1020 }, (_, n) => String(n).padStart(4, '0'));
      for (let at = 0; at < all.length; at += 20) {
        await Promise.all(all.slice(at, at + 20).map((key) => store.create(key, [])));
      }
      expect(keys(await store.list(''))).toEqual(all);
    });

  test('the empty key is the object at the URI, which lists nothing', async () => {
    expect(await store.list('')).toEqual([]);
    await store.create('edges.csv', bytes('1,2'));
    const file = await storage.open(`${uri}/edges.csv`);
    expect(await file.stat('')).toMatchObject({ key: '', size: 3 });
    expect(text(await file.read(''))).toBe('1,2');
    expect(await file.list('')).toEqual([]);
    expect(await store.stat('')).toBeUndefined();
  });

  test.each(['a b+c.csv', '100%25 #1?x=&y', 'день/日本語 😀', `<a>&"'`])(
    'the name %s survives',
    async (key) => {
      await store.create(key, bytes('x'));
      expect(keys(await store.list(key))).toEqual([key]);
      expect(text(await store.read(key))).toBe('x');
      await store.delete(key);
      expect(await store.list('')).toEqual([]);
    },
  );

  test('it passes the create-only check, which leaves nothing', async () => {
    await checkCreateOnly(store, 'probe');
    expect(await store.list('')).toEqual([]);
  });
}
