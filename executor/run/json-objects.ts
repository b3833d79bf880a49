import type { ObjectStore } from '../../storage/object-store.ts';

export function createJson(store: ObjectStore, key: string, value: unknown): Promise<boolean> {
  return store.create(key, [Buffer.from(`${JSON.stringify(value, null, 2)}\n`)]);
}
