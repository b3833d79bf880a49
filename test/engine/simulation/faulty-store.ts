import { StoreError } from '../../../storage/object-store.ts';
import { withRetries } from '../../../storage/retry.ts';
import { sleep } from '../support/virtual-time.ts';

export class Killed extends Error {}

const likeOf = (method, uri) => `${method} ${uri.slice(0, uri.lastIndexOf('/'))}`;

const LONGEST_HOLD_MS = 3000;

/**
 * Most requests would be polls for an exchange object that is not there yet. So a read that has just
 * missed is slow the next time, as any request may be, and is answered once the object is written.
 */
export class Arrivals {
  #waiting = new Map();

  wait(uri) {
    return new Promise((resolve) => {
      this.#waiting.set(uri, [...(this.#waiting.get(uri) ?? []), resolve]);
      setTimeout(resolve, LONGEST_HOLD_MS);
    });
  }

  announce(uri) {
    for (const resolve of this.#waiting.get(uri) ?? []) resolve();
    this.#waiting.delete(uri);
  }
}

/**
 * One life of one executor, as its stores see it. `fate` may name the request at which it is
 * killed, at which it stalls for `stallMs`, or from which the like are denied for good. With
 * `fate.counts`, only some requests are numbered.
 */
export function faultyLife({ random, faultRate, fate, onWrite, count, arrivals, latencyMs = 0 }) {
  const killed = new AbortController();
  let requests = 0;
  let stall;
  let denied;
  const missed = new Set();

  async function request(method, uri, perform, attempt) {
    const number = (fate.counts?.(method, uri) ?? true) ? ++requests : 0;
    const askedAt = Date.now();
    if (number === fate.denyAt) denied = count('denials') && likeOf(method, uri);
    if (number === fate.stallAt) stall = count('stalls') && sleep(fate.stallMs);
    if (stall) await stall;
    if (latencyMs > 0) await sleep(latencyMs);
    if (random.chance(0.1))
      await sleep(random.chance(0.01) ? random.below(8000) : random.below(20));
    killed.signal.throwIfAborted();
    if (Date.now() > askedAt) attempt.signal.throwIfAborted();
    if (denied && denied === likeOf(method, uri))
      throw new StoreError('denied', `Cannot ${method} ${uri}: denied.`);
    const fault = random.chance(faultRate) && random.pick(['refused', 'refused', 'lost', 'hung']);
    if (fault) count('storeFaults');
    if (fault === 'hung') await new Promise(() => {});
    const dies = number === fate.killAt;
    const lands = dies ? random.chance(0.5) : fault !== 'refused';
    const reply = lands ? perform() : undefined;
    if (dies || fault) await Promise.allSettled([reply]);
    if (dies) killed.abort(count('kills') && new Killed());
    killed.signal.throwIfAborted();
    if (fault) throw new StoreError('unavailable', `the request was ${fault}.`);
    return reply;
  }

  async function poll(store, uri, [key, range]) {
    if (!(await store.stat(key))) {
      if (missed.has(uri)) await arrivals.wait(uri);
      missed.add(uri);
    }
    return store.read(key, range);
  }

  function wrap(store) {
    const faulty = { local: false, uri: store.uri };
    for (const method of ['create', 'read', 'stat', 'list', 'delete']) {
      faulty[method] = (...args) => {
        const attempt = args.pop();
        const uri = store.uri(args[0]);
        const perform = async () => {
          if (method === 'read' && uri.includes('/scratch-')) return poll(store, uri, args);
          const reply = await store[method](...args);
          if (method === 'create' || method === 'delete') onWrite(uri, method);
          if (method === 'create') arrivals.announce(uri);
          return reply;
        };
        return request(method, uri, perform, attempt);
      };
    }
    return withRetries(faulty, { sleep: () => sleep(100) });
  }

  return { wrap, signal: killed.signal, kill: () => killed.abort(new Killed()) };
}

/** Flips a bit of an object, cuts it, empties it or deletes it. */
export function damage(store, uri, random) {
  const object = store.objects.get(uri);
  if (!object?.bytes.length) return false;
  const kind = random.pick(['flip', 'flip', 'flip', 'cut', 'empty', 'delete', 'delete']);
  const at = random.below(object.bytes.length);
  if (kind === 'flip') object.bytes[at] ^= 1 << random.below(8);
  else if (kind === 'delete') store.objects.delete(uri);
  else object.bytes = object.bytes.subarray(0, kind === 'cut' ? at : 0);
  return true;
}
