import { StoreError } from '../../../storage/object-store.ts';

/** Object stores in a Map, for runs that are many and small. `wrap` can put faults over each. */
export class MemoryStorage {
  objects = new Map();
  /** Every URI that was ever created, with its size. */
  created = new Map();
  #versions = 0;

  put(uri, content) {
    const version = String(++this.#versions);
    this.objects.set(uri, { bytes: Buffer.from(content), version, modifiedMs: Date.now() });
  }

  text(uri) {
    return this.objects.get(uri)?.bytes.toString();
  }

  under(uri) {
    const keys = [...this.objects.keys()].filter((key) => key.startsWith(`${uri}/`));
    return keys.map((key) => key.slice(uri.length + 1)).sort();
  }

  storage(wrap = (store) => store) {
    const usage = { reads: 0, writes: 0, lists: 0, deletes: 0, bytesRead: 0, bytesWritten: 0 };
    return { open: async (root) => wrap(this.#store(root.replace(/\/$/, ''))), usage: () => usage };
  }

  #store(root) {
    const uri = (key) => (key === '' ? root : `${root}/${key}`);
    const info = (key) => {
      const { bytes, version, modifiedMs } = this.objects.get(uri(key)) ?? {};
      return bytes && { key, size: bytes.length, version, modifiedMs };
    };
    return {
      local: true,
      uri,
      stat: async (key) => info(key),
      list: async (prefix) =>
        this.under(root)
          .filter((key) => key.startsWith(prefix))
          .map(info),
      create: async (key, body) => {
        if (this.objects.has(uri(key))) return false;
        this.put(uri(key), Buffer.concat(body));
        this.created.set(uri(key), info(key).size);
        return true;
      },
      read: async (key, { offset = 0, length = Infinity, version } = {}) => {
        const found = this.objects.get(uri(key));
        if (!found) throw new StoreError('missing', `${uri(key)} does not exist`);
        if (version && version !== found.version) {
          throw new StoreError('changed', `${uri(key)} has changed`);
        }
        return new Uint8Array(found.bytes.subarray(offset, offset + length));
      },
      delete: async (key, version) => {
        if (!version || info(key)?.version === version) this.objects.delete(uri(key));
      },
    };
  }
}
