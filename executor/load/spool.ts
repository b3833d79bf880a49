import type { Exchange } from '../exchange/exchange.ts';

/** Gives a kept value back, once, and lets go of it. */
export type Kept<Value> = () => Promise<Value>;

/** Keeps values in memory up to a budget, and the rest in the scratch store. */
export class Spool {
  readonly #exchange: Exchange;
  #room: number;
  #count = 0;

  constructor(exchange: Exchange, bytes: number) {
    this.#exchange = exchange;
    this.#room = bytes;
  }

  async keep<Value>(value: Value, bytes: number): Promise<Kept<Value>> {
    const name = `spill-${this.#count++}`;
    if (bytes > this.#room) {
      await this.#exchange.post(name, [value]);
      return spilled(this.#exchange, name);
    }
    this.#room -= bytes;
    return held([value]);
  }
}

// Closures made inside `keep` would share its scope, and keep the value alive.
function spilled<Value>(exchange: Exchange, name: string): Kept<Value> {
  return () => exchange.takeBack<Value>(name);
}

function held<Value>(box: Value[]): Kept<Value> {
  return async () => box.pop() as Value;
}

export async function* oneByOne<Value>(kept: Kept<Value>[]): AsyncGenerator<Value> {
  for (const take of kept) yield await take();
}
