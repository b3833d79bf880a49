import { StoreError } from '../../../storage/object-store.ts';
import { withRetries } from '../../../storage/retry.ts';
import { sleep } from '../support/virtual-time.ts';

export class Killed extends Error {}

/**
 * One life of one executor, as its stores see it. `fate` may name the request at which it is
 * killed, at which it stalls for `stallMs`, or from which the like are denied for good. With
 * `fate.counts`, only some requests are numbered.
 */
export function faultyLife({ random, faultRate, fate, onWrite, count, latencyMs = 0 }) {
  const killed = new AbortController();
  let requests = 0;
  let stall;
  let denied;

  async function request(method, uri, perform, attempt) {
    const number = (fate.counts?.(method, uri) ?? true) ? ++requests : 0;
    const like = `${method} ${uri.replace(/[^/]*$/, '')}`;
    if (number === fate.denyAt) denied = count('denials') && like;
    if (number === fate.stallAt) stall = count('stalls') && sleep(fate.stallMs);
    await stall;
    if (latencyMs > 0) await sleep(latencyMs);
    if (random.chance(0.1))
      await sleep(random.chance(0.01) ? random.below(8000) : random.below(20));
    killed.signal.throwIfAborted();
    attempt.signal.throwIfAborted();
    if (like === denied) throw new StoreError('denied', `Cannot ${method} ${uri}: denied.`);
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

  function wrap(store) {
    const faulty = { local: false, uri: store.uri };
    for (const method of ['create', 'read', 'stat', 'list', 'delete']) {
      faulty[method] = (...args) => {
        const attempt = args.pop();
        return request(
          method,
          store.uri(args[0]),
          async () => {
            const reply = await store[method](...args);
            if (method === 'create' || method === 'delete') onWrite(store.uri(args[0]), method);
            return reply;
          },
          attempt,
        );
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
