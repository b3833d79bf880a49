/** Writes that go on while their maker computes. The first failure is thrown by every later call. */
export class WriteBehind {
  readonly #most: number;
  readonly #pending = new Set<Promise<void>>();
  #failure?: { error: unknown };

  constructor(most: number) {
    this.#most = most;
  }

  /** Returns once there is room for another. */
  async add(write: Promise<unknown>): Promise<void> {
    const pending: Promise<void> = write
      .catch((error: unknown) => (this.#failure ??= { error }))
      .then(() => void this.#pending.delete(pending));
    this.#pending.add(pending);
    while (this.#pending.size > this.#most) await Promise.race(this.#pending);
    this.check();
  }

  check(): void {
    if (this.#failure !== undefined) throw this.#failure.error;
  }

  /** Waits for those begun so far, however they end. */
  async settle(): Promise<void> {
    await Promise.all(this.#pending);
  }

  async flush(): Promise<void> {
    await this.settle();
    this.check();
  }
}
