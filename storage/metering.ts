import { byteLength } from './body.ts';
import type { StoreUsage } from './object-store.ts';
import type { SingleTryStore } from './retry.ts';

/** Counts every try, since each is billed. A `stat` counts as a read. */
export function metered(store: SingleTryStore, usage: StoreUsage): SingleTryStore {
  return {
    local: store.local,
    uri: (key) => store.uri(key),
    create(key, body, attempt) {
      usage.writes++;
      usage.bytesWritten += byteLength(body);
      return store.create(key, body, attempt);
    },
    async read(key, options, attempt) {
      usage.reads++;
      const bytes = await store.read(key, options, attempt);
      usage.bytesRead += bytes.length;
      return bytes;
    },
    stat(key, attempt) {
      usage.reads++;
      return store.stat(key, attempt);
    },
    list(prefix, attempt) {
      usage.lists++;
      return store.list(prefix, attempt);
    },
    delete(key, version, attempt) {
      usage.deletes++;
      return store.delete(key, version, attempt);
    },
  };
}
