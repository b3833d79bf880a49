import { setTimeout as delay } from 'node:timers/promises';
import { formatTime } from '../api/conditions.ts';

export interface Clock {
  /** Milliseconds since the epoch. */
  now(): number;
  /** Rejects when the signal fires. */
  sleep(ms: number, signal: AbortSignal): Promise<void>;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  // A timer can fire a moment before `Date.now()` reaches its time.
  sleep: (ms, signal) => delay(ms + 2, undefined, { signal }),
};

/** Whole seconds since the epoch, as fine as GitHub's times are. `end` is not included. */
export interface Span {
  start: number;
  end: number;
}

export function toSeconds(ms: number): number {
  return Math.floor(ms / 1000);
}

export function formatSecond(second: number): string {
  return formatTime(second * 1000);
}

export function parseSecond(time: string): number {
  return toSeconds(Date.parse(time));
}
