import { rangeOf } from '../columns/rows.ts';
import { workspace } from '../kernels/workspace.ts';
import { KEY_LIMIT } from './id-keys.ts';

/** The 32-bit words of a set that are not empty. */
export type PackedKeys = { places: Uint32Array; bits: Uint32Array };

/** Keys are copied to the kernels this many at a time, so that they stay in the cache. */
const WINDOW = 2 ** 14;

/** A bit for each key. A node's number is the rank of its key in the set of all. */
export class KeySet {
  // Only the pages up to the largest key are ever touched.
  readonly #work = workspace({
    words: [Uint32Array, KEY_LIMIT / 32],
    before: [Uint32Array, KEY_LIMIT / 64 + 1],
    window: [Uint32Array, WINDOW],
  });
  #span = 0;
  #before?: Uint32Array;

  /** How many 32-bit words reach to the largest member. */
  get span(): number {
    return this.#span;
  }

  get size(): number {
    return this.#counted().at(-1)!;
  }

  add(keys: Uint32Array): void {
    const { words, window, run } = this.#work;
    for (let at = 0; at < keys.length; at += WINDOW) {
      const some = keys.subarray(at, at + WINDOW);
      window.set(some);
      this.#reach(run('addKeys', words, window, some.length) >>> 5);
    }
  }

  addPacked({ places, bits }: PackedKeys): void {
    const { words } = this.#work;
    for (let i = 0; i < places.length; i++) words[places[i]] |= bits[i];
    this.#reach(places.at(-1) ?? 0);
  }

  /** The members in a range of the words. */
  pack(start = 0, end = this.#span): PackedKeys {
    const { words } = this.#work;
    const [places, bits] = [new Uint32Array(end - start), new Uint32Array(end - start)];
    let count = 0;
    for (let place = start; place < end; place++) {
      if (words[place] === 0) continue;
      places[count] = place;
      bits[count++] = words[place];
    }
    return { places: places.subarray(0, count), bits: bits.subarray(0, count) };
  }

  countBelow(key: number): number {
    return key < this.#span * 32 ? this.rank(Uint32Array.of(key))[0] : this.size;
  }

  /** Overwrites members with how many others are below each. */
  rank(keys: Uint32Array): Uint32Array {
    const { words, window, run } = this.#work;
    const before = this.#counted();
    return this.#overwrite(keys, (count) => run('rankKeys', words, before, window, count));
  }

  /** Overwrites rising ranks with the members that have them. */
  select(ranks: Uint32Array): Uint32Array {
    const { words, window, run } = this.#work;
    const before = this.#counted();
    return this.#overwrite(ranks, (count) =>
      run('selectKeys', words, before, window, count, rangeOf(before, window[0])),
    );
  }

  #overwrite(numbers: Uint32Array, inWindow: (count: number) => void): Uint32Array {
    const { window } = this.#work;
    for (let at = 0; at < numbers.length; at += WINDOW) {
      const some = numbers.subarray(at, at + WINDOW);
      window.set(some);
      inWindow(some.length);
      some.set(window.subarray(0, some.length));
    }
    return numbers;
  }

  #reach(place: number): void {
    this.#span = Math.max(this.#span, place + 1);
    this.#before = undefined;
  }

  #counted(): Uint32Array {
    if (this.#before) return this.#before;
    const { words, before, run } = this.#work;
    const length = Math.ceil(this.#span / 2);
    run('countKeys', words, before, length);
    return (this.#before = before.subarray(0, length + 1));
  }
}
