import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const SLICE_MS = 50;
const LARGE_BYTES = 384 * 2 ** 20;
const COLLECT_EVERY_MS = 1000;

/**
 * Makes a pause for long computations to take now and then. It lets heartbeats and signals through,
 * and in a large job it frees dead arrays, which V8 is slow to do since its own heap stays small.
 */
export function yielder(): () => Promise<void> {
  let [yieldedAt, collectedAt] = [performance.now(), performance.now()];
  let collect: (() => void) | undefined;
  return async () => {
    if (performance.now() - yieldedAt < SLICE_MS) return;
    if (
      performance.now() - collectedAt > COLLECT_EVERY_MS &&
      process.memoryUsage.rss() > LARGE_BYTES
    ) {
      setFlagsFromString('--expose-gc');
      (collect ??= runInNewContext('gc') as () => void)();
      collectedAt = performance.now();
    }
    await setImmediate();
    yieldedAt = performance.now();
  };
}
