import { StoreError } from '../../../storage/object-store.ts';

/** Object stores in a Map, for runs that are many and small. `wrap` can put faults over each. */
export class MemoryStorage {
  objects = new Map();
  /** Every URI that was ever created, with its size. */
  created = new Map();
  #versions = 0;
  /** What was deleted without a flush, by URI. */
  #unlinked = new Map();

  put(uri, content, flushed = true) {
    const version = String(++this.#versions);
    this.objects.set(uri, {
      bytes: Buffer.from(content),
      version,
      modifiedMs: Date.now(),
      flushed,
    });
    this.#unlinked.delete(uri);
  }

  /** What was not flushed may be kept, emptied or lost, and what was deleted so may come back. */
  cutPower(random) {
    for (const [uri, object] of this.objects) {
      if (object.flushed) continue;
      const fate = random.pick(['kept', 'emptied', 'lost']);
      if (fate === 'lost') this.objects.delete(uri);
      else this.put(uri, fate === 'kept' ? object.bytes : '');
    }
    for (const [uri, object] of this.#unlinked)
      if (random.chance(0.3)) this.objects.set(uri, object);
    this.#unlinked.clear();
  }

  copy() {
    const copy = new MemoryStorage();
    copy.objects = new Map(this.objects);
    copy.#versions = this.#versions;
    return copy;
  }

  text(uri) {
    return this.objects.get(uri)?.bytes.toString();
  }

  under(uri, prefix = '') {
    const [start, keys] = [`${uri}/${prefix}`, []];
    for (const key of this.objects.keys()) {
      // Several times as fast as `startsWith`, on names that begin alike.
      if (key.slice(0, start.length) === start) keys.push(key.slice(uri.length + 1));
    }
    return keys.sort();
  }

  storage(wrap = (store) => store) {
    const usage = { reads: 0, writes: 0, lists: 0, deletes: 0, bytesRead: 0, bytesWritten: 0 };
    const open = async (root, { durable = false } = {}) =>
      wrap(this.#store(root.replace(/\/$/, ''), durable));
    return { open, usage: () => usage };
  }

  #store(root, durable) {
    const uri = (key) => (key === '' ? root : `${root}/${key}`);
    const info = (key) => {
      const { bytes, version, modifiedMs } = this.objects.get(uri(key)) ?? {};
      return bytes && { key, size: bytes.length, version, modifiedMs };
    };
    return {
      local: true,
      uri,
      stat: async (key) => info(key),
      list: async (prefix) => this.under(root, prefix).map(info),
      create: async (key, body) => {
        if (this.objects.has(uri(key))) return false;
        this.put(uri(key), Buffer.concat(body), durable);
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
        const found = this.objects.get(uri(key));
        if (!found || (version && found.version !== version)) return;
        if (found.flushed && !(durable && version)) this.#unlinked.set(uri(key), found);
        this.objects.delete(uri(key));
      },
    };
  }
}
