import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const SLICE_MS = 50;
const LOOK_EVERY_MS = 2;
/** How much the process may grow between collections: a share of its room, within these. */
const LEAST_GROWTH = 8 * 2 ** 20;
const MOST_GROWTH = 256 * 2 ** 20;
/** A collection is followed by this many times its length without one. */
const REST = 3;

// One heap serves every partition in the process, so they share this.
let collect: (() => void) | undefined;
let lookAt = 0;
let leastBytes = Infinity;

/** Frees dead arrays, which V8 is slow to do since its own heap stays small. */
export function collectIfGrown(memoryBytes: number): void {
  const now = performance.now();
  if (now < lookAt) return;
  lookAt = now + LOOK_EVERY_MS;
  const bytes = process.memoryUsage.rss();
  leastBytes = Math.min(leastBytes, bytes);
  const room = memoryBytes - leastBytes;
  if (bytes - leastBytes < Math.max(LEAST_GROWTH, Math.min(MOST_GROWTH, room / 6))) return;
  if (collect === undefined) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  lookAt += (performance.now() - now) * (1 + REST);
  leastBytes = process.memoryUsage.rss();
}

/** Makes a pause for long computations to take now and then, which lets heartbeats and signals through. */
export function yielder(memoryBytes: number, signal: AbortSignal): () => Promise<void> {
  let yieldedAt = performance.now();
  return async () => {
    signal.throwIfAborted();
    collectIfGrown(memoryBytes);
    if (performance.now() - yieldedAt < SLICE_MS) return;
    await setImmediate();
    yieldedAt = performance.now();
  };
}
