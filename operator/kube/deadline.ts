import { setTimeout as sleep } from 'node:timers/promises';

export interface Deadline {
  signal: AbortSignal;
  /** Starts the time again. */
  extend(): void;
}

/** Runs `work` with a signal that aborts after `ms`, or with `parent`. */
export async function withDeadline<Result>(
  ms: number,
  parent: AbortSignal | undefined,
  work: (deadline: Deadline) => Promise<Result>,
): Promise<Result> {
  parent?.throwIfAborted();
  const controller = new AbortController();
  const cancel = (): void => controller.abort(parent?.reason);
  const timer = setTimeout(() => controller.abort(new Error(`no reply for ${ms} ms`)), ms);
  parent?.addEventListener('abort', cancel);
  try {
    return await work({ signal: controller.signal, extend: () => timer.refresh() });
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    clearTimeout(timer);
    parent?.removeEventListener('abort', cancel);
  }
}

/** Waits `ms`, or less if `signal` aborts. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  try {
    await sleep(ms, undefined, { signal });
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

export interface Backoff {
  firstMs: number;
  longestMs: number;
}

/** Doubles with each failure. The jitter keeps clients that failed together from returning together. */
export function backoffMs({ firstMs, longestMs }: Backoff, failures: number): number {
  return Math.min(firstMs * 2 ** (failures - 1), longestMs) * (0.75 + Math.random() / 4);
}
