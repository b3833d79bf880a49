// Follows how long an executor's partitions have done nothing but wait for the others. No wait is
// too long while someone computes, so only one that all partitions share is a fault.
import { RELAY_SUFFIX } from '../exchange/relay.ts';
import type { Peer } from './heartbeats.ts';

export interface Wait {
  /** Undefined for a partition that has done its part, and waits for the summary. */
  awaited?: { sender: number; name: string };
  ms: number;
  seenAt: number;
}

/** In silences. */
const WORTH_TELLING = 3;
const STUCK = 15;

export class Waits {
  readonly #silenceMs: number;
  readonly #waits = new Map<number, Wait>();

  constructor(silenceMs: number) {
    this.#silenceMs = silenceMs;
  }

  /** To be called every few seconds. A gap is not counted, since the process may have been stopped. */
  waiting(partition: number, awaited: Wait['awaited']): void {
    const seenAt = performance.now();
    const before = this.#current(partition);
    const ms = before ? before.ms + seenAt - before.seenAt : 0;
    this.#waits.set(partition, { awaited, ms, seenAt });
  }

  working(partition: number): void {
    this.#waits.delete(partition);
  }

  /** What the partition waits for, once that has taken long. */
  longWait(partition: number): Wait['awaited'] {
    return this.#lasted(partition, WORTH_TELLING)?.awaited;
  }

  describe({ sender, name }: NonNullable<Wait['awaited']>): string {
    const seconds = (WORTH_TELLING * this.#silenceMs) / 1000;
    if (name.endsWith(RELAY_SUFFIX)) {
      return `not all partitions have reached the step ${name.slice(0, -RELAY_SUFFIX.length)} in ${seconds} s; executor ${sender}, unless it is the late one, names one that has not`;
    }
    return `partition ${sender} has not reached the step ${name} in ${seconds} s; its executor may have more work than the others, or too little CPU`;
  }

  areStuck(partitions: number[]): boolean {
    return partitions.length > 0 && partitions.every((one) => this.#lasted(one, STUCK));
  }

  #lasted(partition: number, silences: number): Wait | undefined {
    const wait = this.#current(partition);
    return wait && wait.ms >= silences * this.#silenceMs ? wait : undefined;
  }

  #current(partition: number): Wait | undefined {
    const wait = this.#waits.get(partition);
    return wait && performance.now() - wait.seenAt <= this.#silenceMs ? wait : undefined;
  }
}

/** Whether every partition is being run, and only by executors that are stuck. */
export function isDeadlock(
  live: Pick<Peer, 'partitions' | 'stuck'>[],
  partitions: number,
): boolean {
  const run = new Set(live.flatMap((executor) => executor.partitions));
  return run.size === partitions && live.every(({ stuck }) => stuck);
}
