import type { ObjectInfo } from './object-store.ts';

/** One order for every store, so that an input's files are read alike wherever they are. */
export function inKeyOrder(objects: ObjectInfo[]): ObjectInfo[] {
  return objects.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
}
