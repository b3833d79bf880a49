import type { StageName } from '../../api/events.ts';

export type Seconds = Partial<Record<StageName, number>>;

/** Adds up the time in each stage, and the part of it spent waiting. */
export class StageClock {
  readonly #total: Seconds = {};
  readonly #waiting: Seconds = {};
  #stage: StageName = 'plan';
  #since = performance.now();
  #waits = 0;

  enter(stage: StageName): void {
    this.#book();
    this.#stage = stage;
  }

  async timed<Value>(wait: Promise<Value>): Promise<Value> {
    this.#book();
    this.#waits++;
    try {
      return await wait;
    } finally {
      this.#book();
      this.#waits--;
    }
  }

  read(): { seconds: Seconds; waitingSeconds: Seconds } {
    this.#book();
    return { seconds: { ...this.#total }, waitingSeconds: { ...this.#waiting } };
  }

  #book(): void {
    const now = performance.now();
    for (const book of this.#waits > 0 ? [this.#total, this.#waiting] : [this.#total]) {
      book[this.#stage] = (book[this.#stage] ?? 0) + (now - this.#since) / 1000;
    }
    this.#since = now;
  }
}
