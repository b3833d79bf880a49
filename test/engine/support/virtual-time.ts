import { setImmediate as realTick } from 'node:timers/promises';

const HOUR_MS = 3_600_000;

/** Timers by the millisecond at which they are due. A simulation sets and clears millions. */
class Clock {
  now = Date.now();
  /** Latest first. */
  #times = [];
  #due = new Map();

  set(call, ms, repeats) {
    const period = Math.max(0, Math.trunc(ms) || 0);
    return this.#add(new Timer(this, call, period, repeats));
  }

  restart(timer) {
    if (timer.call) this.#add(timer);
  }

  /** Moves to the next timer, and calls it. */
  next() {
    while (this.#times.length > 0) {
      const at = this.#times.at(-1);
      const timer = this.#due.get(at).shift();
      if (timer === undefined) this.#due.delete(this.#times.pop());
      else if (timer.call && timer.at === at) {
        this.now = at;
        timer.at = undefined;
        if (timer.repeats) this.#add(timer);
        return timer.call();
      }
    }
  }

  #add(timer) {
    const at = (timer.at = this.now + timer.period);
    if (!this.#due.has(at)) {
      this.#due.set(at, []);
      this.#times.splice(this.#times.findLastIndex((time) => time > at) + 1, 0, at);
    }
    this.#due.get(at).push(timer);
    return timer;
  }
}

class Timer {
  constructor(clock, call, period, repeats) {
    Object.assign(this, { clock, call, period, repeats, at: undefined });
  }

  refresh() {
    this.clock.restart(this);
  }
}

let clock;

const clear = (timer) => timer && (timer.call = undefined);

const VIRTUAL = {
  setTimeout: (call, ms) => clock.set(call, ms, false),
  setInterval: (call, ms) => clock.set(call, ms, true),
  clearTimeout: clear,
  clearInterval: clear,
  performance: { now: () => clock.now },
  Date: class extends Date {
    static now = () => clock.now;

    constructor(...time) {
      super(...(time.length > 0 ? time : [clock.now]));
    }
  },
};

/**
 * Runs `work` on a clock that jumps to the next timer after `turns` turns of the event loop. With
 * more than one, a computation that yields takes no time.
 */
export async function inVirtualTime(work, turns = 1) {
  const real = Object.fromEntries(Object.keys(VIRTUAL).map((name) => [name, globalThis[name]]));
  clock = new Clock();
  Object.assign(globalThis, VIRTUAL);
  const deadline = clock.now + HOUR_MS;
  try {
    let settled = false;
    const result = work();
    Promise.allSettled([result]).then(() => (settled = true));
    while (!settled) {
      for (let turn = 0; turn < turns; turn++) await realTick();
      if (clock.now > deadline) throw new Error('still running after an hour of virtual time');
      clock.next();
    }
    return await result;
  } finally {
    Object.assign(globalThis, real);
  }
}

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
