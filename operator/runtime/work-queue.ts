import { backoffMs, type Backoff } from '../kube/backoff.ts';

export interface WorkQueueOptions {
  concurrency: number;
  backoff: Backoff;
  /** A rejection means "try this key again, later each time". */
  work(key: string): Promise<void>;
}

/** `setTimeout` fires at once for any longer delay. Coming back early is harmless. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Merges requests for a key, never works on one key twice at once, and forgets finished keys. */
export class WorkQueue {
  readonly #options: WorkQueueOptions;
  readonly #ready = new Set<string>();
  readonly #active = new Map<string, { since: number; done: Promise<void> }>();
  readonly #delayed = new Map<string, { due: number; timer: NodeJS.Timeout }>();
  readonly #failures = new Map<string, number>();
  #state: 'paused' | 'running' | 'stopped' = 'paused';

  constructor(options: WorkQueueOptions) {
    this.#options = options;
  }

  get depth(): number {
    return this.#ready.size;
  }

  /** How long the oldest piece of work has been under way. */
  get stillForMs(): number {
    const [oldest] = this.#active.values();
    return oldest ? performance.now() - oldest.since : 0;
  }

  add(key: string): void {
    this.#ready.add(key);
    // Deferred, so that a burst of changes to one object is one piece of work.
    queueMicrotask(() => this.#dispatch());
  }

  /** Of several times asked for, the earliest holds. */
  addAfter(key: string, delayMs: number): void {
    const due = performance.now() + delayMs;
    if (this.#state === 'stopped' || (this.#delayed.get(key)?.due ?? Infinity) <= due) return;
    this.#cancelTimer(key);
    const fire = (): void => {
      this.#delayed.delete(key);
      this.add(key);
    };
    const timer = setTimeout(fire, Math.min(Math.max(delayMs, 0), LONGEST_TIMER_MS));
    this.#delayed.set(key, { due, timer });
  }

  start(): void {
    if (this.#state === 'paused') this.#state = 'running';
    this.#dispatch();
  }

  /** Resolves once the work under way has ended. */
  async stop(): Promise<void> {
    this.#state = 'stopped';
    for (const key of this.#delayed.keys()) this.#cancelTimer(key);
    await Promise.all([...this.#active.values()].map(({ done }) => done));
  }

  #cancelTimer(key: string): void {
    clearTimeout(this.#delayed.get(key)?.timer);
    this.#delayed.delete(key);
  }

  #dispatch(): void {
    if (this.#state !== 'running') return;
    for (const key of this.#ready) {
      if (this.#active.size >= this.#options.concurrency) return;
      if (this.#active.has(key)) continue;
      this.#ready.delete(key);
      // The work asks again for any time that it still needs.
      this.#cancelTimer(key);
      const done = this.#attempt(key).finally(() => {
        this.#active.delete(key);
        this.#dispatch();
      });
      this.#active.set(key, { since: performance.now(), done });
    }
  }

  async #attempt(key: string): Promise<void> {
    try {
      await this.#options.work(key);
      this.#failures.delete(key);
    } catch {
      const failures = (this.#failures.get(key) ?? 0) + 1;
      this.#failures.set(key, failures);
      this.addAfter(key, backoffMs(this.#options.backoff, failures));
    }
  }
}
