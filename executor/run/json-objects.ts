import { isStoreFault, type ObjectStore } from '../../storage/object-store.ts';

/** Undefined if there is no such object. */
export async function readJson<Value>(store: ObjectStore, key: string): Promise<Value | undefined> {
  try {
    return JSON.parse(new TextDecoder().decode(await store.read(key))) as Value;
  } catch (error) {
    if (isStoreFault(error, 'missing')) return undefined;
    throw error;
  }
}

export function createJson(store: ObjectStore, key: string, value: unknown): Promise<boolean> {
  return store.create(key, [Buffer.from(`${JSON.stringify(value, null, 2)}\n`)]);
}
