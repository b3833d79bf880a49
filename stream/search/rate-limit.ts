import type { Clock } from '../clock.ts';
import type { Budget } from './source.ts';

export const SEARCHES_PER_MINUTE = { withToken: 30, withoutToken: 10 } as const;

const MINUTE_MS = 60_000;
const LONGEST_BACK_OFF_MS = 16 * MINUTE_MS;

/** Counts searches against GitHub's documented limit, and against its headers once they come. */
export class RateLimit {
  readonly #clock: Clock;
  #limit: number;
  #remaining: number;
  #resetAtMs = 0;
  #pausedUntilMs = 0;
  #refusals = 0;
  #toldToWait = false;

  constructor(clock: Clock, perMinute: number) {
    this.#clock = clock;
    this.#limit = this.#remaining = perMinute;
  }

  budget(): Budget {
    const now = this.#clock.now();
    if (now < this.#pausedUntilMs) return { remaining: 0, renewsInMs: this.#pausedUntilMs - now };
    if (now >= this.#resetAtMs) return { remaining: this.#limit, renewsInMs: MINUTE_MS };
    return { remaining: this.#remaining, renewsInMs: this.#resetAtMs - now };
  }

  /** Called before each request, since one that gets no reply may have counted too. */
  spend(): void {
    const { remaining, renewsInMs } = this.budget();
    this.#remaining = remaining - 1;
    this.#resetAtMs = this.#clock.now() + renewsInMs;
  }

  observe({ ok, headers }: Pick<Response, 'ok' | 'headers'>): void {
    const remaining = numberIn(headers, 'x-ratelimit-remaining');
    const reset = numberIn(headers, 'x-ratelimit-reset');
    if (remaining !== undefined) {
      this.#remaining = remaining;
      this.#limit = numberIn(headers, 'x-ratelimit-limit') || this.#limit;
      if (reset !== undefined) this.#resetAtMs = this.#onOurClock(reset * 1000, headers);
    } else if (ok) {
      // GitHub Enterprise Server has no limit, and sends no such headers, unless it is given one.
      this.#limit = this.#remaining = Infinity;
    }
    if (ok) this.#refusals = 0;
    this.#pausedUntilMs = this.#retryAtMs(headers) ?? 0;
    this.#toldToWait = this.#pausedUntilMs > 0 || (remaining === 0 && reset !== undefined);
  }

  /** After a refusal: waits as the reply said or, if it did not, for a minute and then longer. */
  backOff(): void {
    if (this.#toldToWait) return;
    const pauseMs = Math.min(MINUTE_MS * 2 ** this.#refusals++, LONGEST_BACK_OFF_MS);
    this.#pausedUntilMs = this.#clock.now() + pauseMs;
  }

  #retryAtMs(headers: Headers): number | undefined {
    const seconds = numberIn(headers, 'retry-after');
    if (seconds !== undefined) return this.#clock.now() + Math.max(1, seconds) * 1000;
    const date = Date.parse(headers.get('retry-after') ?? '');
    return Number.isNaN(date) ? undefined : this.#onOurClock(date, headers);
  }

  /** The reply's `date` is rounded down, so a wait measured from it is never too short. */
  #onOurClock(theirMs: number, headers: Headers): number {
    const now = this.#clock.now();
    const theirNow = Date.parse(headers.get('date') ?? '') || now;
    return now + Math.max(1000, theirMs - theirNow);
  }
}

function numberIn(headers: Headers, name: string): number | undefined {
  const value = headers.get(name) ?? '';
  return /^\d{1,10}$/.test(value) ? Number(value) : undefined;
}
