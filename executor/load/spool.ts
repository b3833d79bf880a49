import type { Exchange } from '../exchange/exchange.ts';

export interface Kept<Value> {
  inMemory: boolean;
  /** Gives the value back, once, and lets go of it. */
  take(): Promise<Value>;
}

/** Keeps values in memory up to a budget, and the rest in the scratch store. */
export class Spool {
  readonly #exchange: Exchange;
  #room: number;
  #count = 0;

  constructor(exchange: Exchange, bytes: number) {
    this.#exchange = exchange;
    this.#room = bytes;
  }

  holds(bytes: number): boolean {
    return bytes <= this.#room;
  }

  async keep<Value>(value: Value, bytes: number): Promise<Kept<Value>> {
    const name = `spill-${this.#count++}`;
    if (!this.holds(bytes)) {
      await this.#exchange.post(name, [value]);
      return spilled(this.#exchange, name);
    }
    this.#room -= bytes;
    return this.#held([value], bytes);
  }

  #held<Value>(box: Value[], bytes: number): Kept<Value> {
    const take = async (): Promise<Value> => {
      this.#room += bytes;
      return box.pop() as Value;
    };
    return { inMemory: true, take };
  }
}

// Closures made inside `keep` would share its scope, and keep the value alive.
function spilled<Value>(exchange: Exchange, name: string): Kept<Value> {
  return { inMemory: false, take: () => exchange.takeBack<Value>(name) };
}

export async function* oneByOne<Value>(kept: Kept<Value>[]): AsyncGenerator<Value> {
  for (const value of kept) yield await value.take();
}
