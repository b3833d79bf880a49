// Names an algorithm's steps and decides on its checkpoints, so that the algorithm need not.
// Every partition runs the same operators in the same order, one at a time.
import type { Exchange } from '../exchange/exchange.ts';
import type { BufferPool } from '../exchange/mailbox.ts';
import { roundName } from '../exchange/step-names.ts';

/** What ends a loop. */
export class Done<Result> {
  readonly result: Result;

  constructor(result: Result) {
    this.result = result;
  }
}

export type Round<State, Result> = (state: State, round: number) => Promise<State | Done<Result>>;

/** In units of one edge passed over. */
export interface Costs {
  step: number;
  /** A loop saves its state once it has done this much since it last did. */
  checkpoint: number;
}

interface Rider {
  note: unknown;
  /** Every partition's, once a step has taken it along. */
  notes?(): Promise<unknown[]>;
}

export class Steps {
  readonly partition: number;
  readonly partitions: number;
  readonly #costs: Costs;
  #exchange: Exchange;
  #count = 0;
  /** Counted from what all partitions know, and never timed, so that all save the same rounds. */
  #work = 0;
  #riders: Rider[] = [];

  constructor(exchange: Exchange, costs: Costs) {
    this.partition = exchange.partition;
    this.partitions = exchange.partitions;
    this.#exchange = exchange;
    this.#costs = costs;
  }

  yield(): Promise<void> {
    return this.#exchange.yield();
  }

  /** One step, which takes along the notes that wait. */
  async send<Mail>(mail: Mail[], buffers?: BufferPool[]): Promise<Mail[]> {
    const riders = this.#riders.splice(0);
    const note = riders.map((rider) => rider.note);
    this.#work += this.#costs.step;
    const inbox = this.#exchange.swap(`step-${this.#count++}`, { note, mail }, buffers);
    for (const [index, rider] of riders.entries()) {
      rider.notes = async () => (await inbox).notes.map((notes) => notes[index]);
    }
    return (await inbox).mail;
  }

  /** Shares a note with the next step. Only if it is awaited before that does it take its own. */
  ride<Note, Result>(note: Note, combine: (notes: Note[]) => Result): PromiseLike<Result> {
    const rider: Rider = { note };
    this.#riders.push(rider);
    const arrive = async (): Promise<Result> => {
      if (rider.notes === undefined) await this.send([]);
      return combine((await rider.notes?.()) as Note[]);
    };
    return { then: (onValue, onError) => arrive().then(onValue, onError) };
  }

  /** An exchange for an operator that names its own few steps. */
  scope(steps = 2): Exchange {
    this.#work += steps * this.#costs.step;
    return this.#exchange.within(`step-${this.#count++}`);
  }

  /** Runs `work` once: after a crash its result is read back. */
  async stage<Result>(work: () => Promise<Result>, given?: string): Promise<Result> {
    const name = await this.#begin('stage', given);
    if (this.#exchange.hasSaved(name)) return this.#exchange.restore(name);
    const { result, done } = await this.#inside(name, work);
    // What took no step can be done again alone.
    return done === 0 ? result : this.#exchange.save(name, result);
  }

  async loop<State, Result>(first: State, step: Round<State, Result>): Promise<Result> {
    const loop = await this.#begin('loop');
    const saved = this.#exchange.lastSaved(loop);
    let state = saved < 0 ? first : await this.#exchange.restore<State>(roundName(loop, saved));
    for (let round = saved + 1, unsaved = 0; ; round++) {
      const name = roundName(loop, round);
      const { result, done } = await this.#inside(name, () => step(state, round));
      if (result instanceof Done) return result.result;
      state = result;
      if ((unsaved += done) < this.#costs.checkpoint) continue;
      await this.#exchange.save(name, state);
      unsaved = 0;
    }
  }

  /** A replay skips some of a stage or loop, so nothing outside it may depend on its steps. */
  async #begin(kind: string, name = `${kind}-${this.#count++}`): Promise<string> {
    if (this.#riders.length > 0) await this.send([]);
    this.#work = Infinity;
    return name;
  }

  async #inside<Result>(
    name: string,
    work: () => Promise<Result>,
  ): Promise<{ result: Result; done: number }> {
    const outer = [this.#exchange, this.#count, this.#work] as const;
    [this.#exchange, this.#count, this.#work] = [this.#exchange.within(name), 0, 0];
    const result = await work();
    if (this.#riders.length > 0) await this.send([]);
    const done = this.#work;
    [this.#exchange, this.#count, this.#work] = outer;
    return { result, done };
  }
}
