import type { CloudSettings } from '../cloud-settings.ts';
import { cannot, changedObject, missingObject, type Action } from '../faults.ts';
import { inKeyOrder } from '../key-order.ts';
import { isStoreFault, StoreError, type ObjectInfo, type ReadOptions } from '../object-store.ts';
import { wordsOf } from '../refusal.ts';
import type { SingleTryStore } from '../retry.ts';
import type { Attempt } from '../timers.ts';
import type { BucketLocation } from '../uri.ts';
import type { BucketApi } from './bucket-api.ts';
import { explainRefusal } from './refusals.ts';
import { receive } from './transfer.ts';

const PRECONDITION_FAILED = 412;
const RANGE_PAST_THE_END = 416;

/** What Cloud Storage and S3 have in common: everything but the requests themselves. */
export class BucketStore implements SingleTryStore {
  readonly local = false;
  readonly #location: BucketLocation;
  readonly #api: BucketApi;
  readonly #lateCredentials?: boolean;
  #lastTaken?: string;

  constructor(location: BucketLocation, api: BucketApi, { lateCredentials }: CloudSettings) {
    this.#lateCredentials = lateCredentials;
    this.#location = location;
    this.#api = api;
  }

  uri(key: string): string {
    return `${this.#location.scheme}://${this.#location.bucket}/${this.#name(key)}`;
  }

  async create(key: string, body: readonly Uint8Array[], attempt: Attempt): Promise<boolean> {
    try {
      await this.#api.put(this.#name(key), body, attempt);
      return true;
    } catch (error) {
      const refusal = this.#api.understand(error);
      const { status, cause } = refusal;
      if (cause === 'condition') {
        await this.#confirmTaken(key, wordsOf(refusal), attempt);
        return false;
      }
      // A server may refuse a taken key in words of its own, or by hanging up mid-upload.
      const unclear =
        cause === undefined && (status ?? PRECONDITION_FAILED) === PRECONDITION_FAILED;
      if (unclear && (await this.stat(key, attempt).catch(() => undefined))) return false;
      throw this.#explain(error, 'write', key);
    }
  }

  async read(key: string, options: ReadOptions = {}, attempt: Attempt): Promise<Uint8Array> {
    if (options.length !== 0 && this.#name(key) !== '') {
      try {
        return await this.#download(key, options, attempt);
      } catch (error) {
        const { status } = this.#api.understand(error);
        if (status !== RANGE_PAST_THE_END) throw this.#explain(error, 'read', key);
      }
    }
    // HTTP has no range of no bytes.
    const object = await this.stat(key, attempt);
    if (!object) throw missingObject(this.uri(key));
    this.#checkVersion(key, options.version, object.version);
    return new Uint8Array(0);
  }

  async stat(key: string, attempt: Attempt): Promise<ObjectInfo | undefined> {
    if (this.#name(key) === '') return undefined;
    try {
      return { ...(await this.#api.head(this.#name(key), attempt)), key };
    } catch (error) {
      const explained = this.#explain(error, 'read', key);
      if (isStoreFault(explained, 'missing')) return undefined;
      throw explained;
    }
  }

  async list(prefix: string, attempt: Attempt): Promise<ObjectInfo[]> {
    const root = this.#location.path === '' ? '' : `${this.#location.path}/`;
    const found = [];
    try {
      for await (const page of this.#objectsUnder(root + prefix, attempt)) {
        // Consoles and bucket mounts leave empty `name/` objects to stand for folders.
        const objects = page.filter(({ key }) => !key.endsWith('/'));
        found.push(...objects.map((object) => ({ ...object, key: object.key.slice(root.length) })));
      }
    } catch (error) {
      throw this.#explain(error, 'list', prefix);
    }
    return inKeyOrder(found);
  }

  async delete(key: string, version: string | undefined, attempt: Attempt): Promise<void> {
    if (this.#name(key) === '') return;
    if (version !== undefined) {
      // Many compatible stores ignore the condition on a delete, so look first.
      const object = await this.stat(key, attempt);
      if (!object || !this.#api.isSameObject(version, object.version)) return;
    }
    try {
      await this.#api.remove(this.#name(key), version, attempt);
    } catch (error) {
      const explained = this.#explain(error, 'delete', key);
      if (explained.fault !== 'missing' && explained.fault !== 'changed') throw explained;
    }
  }

  /** Callers loop until a key is theirs or can be read. This gives each such loop a pause and an end. */
  async #confirmTaken(key: string, said: string, attempt: Attempt): Promise<void> {
    const again = this.#lastTaken === key;
    this.#lastTaken = key;
    if (!again || (await this.stat(key, attempt))) return;
    const reason = `the store says that it exists (${said}), but does not have it.`;
    throw new StoreError('unavailable', cannot('write', this.uri(key), reason));
  }

  async *#objectsUnder(prefix: string, attempt: Attempt): AsyncGenerator<ObjectInfo[]> {
    const tokens = new Set<string | undefined>();
    let token;
    do {
      if (tokens.has(token)) throw new Error('the listing goes round in a circle');
      tokens.add(token);
      const page = await this.#api.list(prefix, token, attempt);
      attempt.progress();
      yield page.objects;
      for (const folder of page.folders ?? []) yield* this.#objectsUnder(folder, attempt);
      token = page.next;
    } while (token);
  }

  async #download(key: string, options: ReadOptions, attempt: Attempt): Promise<Uint8Array> {
    const { offset = 0, length = Infinity, version, into } = options;
    const last = length === Infinity ? '' : offset + length - 1;
    const range = offset === 0 && last === '' ? undefined : `bytes=${offset}-${last}`;
    const download = await this.#api.get(this.#name(key), { range, version }, attempt);
    try {
      this.#checkVersion(key, version, download.version);
      if (!download.ranged && (offset > 0 || (download.length ?? Infinity) > length)) {
        const reason = 'the store ignores byte ranges. Use one that honours the Range header.';
        throw new StoreError('unusable', cannot('read', this.uri(key), reason));
      }
      return await receive(download, attempt, into);
    } finally {
      download.body.destroy();
    }
  }

  #checkVersion(key: string, asked?: string, seen?: string): void {
    if (asked === undefined || seen === undefined || this.#api.isSameObject(asked, seen)) return;
    throw changedObject(this.uri(key));
  }

  #name(key: string): string {
    return [this.#location.path, key].filter(Boolean).join('/');
  }

  #explain(error: unknown, action: Action, key: string): StoreError {
    const lateCredentials = this.#lateCredentials;
    return explainRefusal(this.#api, error, { action, uri: this.uri(key), lateCredentials });
  }
}
