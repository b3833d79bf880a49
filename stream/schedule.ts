import type { RepoStreamSpec } from '../api/repo-stream.ts';
import { toSeconds, type Span } from './clock.ts';

const LONGEST_DEFAULT_LAG_SECONDS = 30;
// Two periods of the rate limit.
const LONGEST_PATIENCE_SECONDS = 120;
// GitHub knows only a repository's latest push, so older windows cannot be made up for.
const WINDOWS_TO_CATCH_UP = 10;

/** When windows open and close. */
export class Schedule {
  readonly windowSeconds: number;
  readonly lagSeconds: number;
  /** How long a window that is due waits for searches that fail. */
  readonly patienceMs: number;

  constructor({ windowSeconds, lagSeconds }: Pick<RepoStreamSpec, 'windowSeconds' | 'lagSeconds'>) {
    this.windowSeconds = windowSeconds;
    this.lagSeconds =
      lagSeconds ?? Math.min(Math.floor(windowSeconds / 2), LONGEST_DEFAULT_LAG_SECONDS);
    this.patienceMs = Math.min(windowSeconds, LONGEST_PATIENCE_SECONDS) * 1000;
  }

  /** The window from `start` on. With none, or one long past, it is the window that holds now. */
  windowFrom(start: number | undefined, nowMs: number): Span {
    const now = toSeconds(nowMs);
    const length = this.windowSeconds;
    if (start === undefined || now - start > WINDOWS_TO_CATCH_UP * length + this.lagSeconds + 60) {
      start = now - (now % length);
    }
    return { start, end: start + length };
  }

  dueMs({ end }: Span): number {
    return (end + this.lagSeconds) * 1000;
  }

  /** How many windows, from this one on, fall due before a time. */
  closingsBefore(window: Span, ms: number): number {
    return Math.max(0, Math.ceil((ms - this.dueMs(window)) / (this.windowSeconds * 1000)));
  }
}
