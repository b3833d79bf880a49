import type { WordCount } from '../../api/stream-status.ts';
import { wordsOf } from './words.ts';

/** Null stars leave a known repository's stars as they were. */
export type Row = [id: number, stars: number | null, description: string];

interface Entry {
  stars: number | null;
  description: string;
}

/**
 * One language's repositories, each once with its latest stars and description, and their totals.
 *
 * Exact up to a capacity. Past it this is a threshold sample by a hash of the id: each `level`
 * halves a repository's chance of being kept and doubles what a kept one counts for, so the totals
 * stay unbiased. Stars raise the chance, because a few repositories hold most of them.
 */
export class Tally {
  readonly #entries = new Map<number, Entry>();
  readonly #words = new Map<string, number>();
  #level: number;
  #repositories = 0;
  #withStars = 0;
  #stars = 0;

  constructor(level = 0) {
    this.#level = level;
  }

  get level(): number {
    return this.#level;
  }

  /** How many are remembered. */
  get size(): number {
    return this.#entries.size;
  }

  get repositories(): number {
    return this.#repositories;
  }

  get averageStars(): number {
    return this.#withStars === 0 ? 0 : this.#stars / this.#withStars;
  }

  add(rows: Iterable<Row>): void {
    for (const [id, stars, description] of rows) {
      const old = this.#entries.get(id);
      const entry = { stars: stars ?? old?.stars ?? null, description };
      if (old?.stars === entry.stars && old.description === description) continue;
      if (old) this.#count(old, -weightOf(id, old, this.#level));
      this.#keep(id, entry, 0);
    }
  }

  shrinkTo(capacity: number): void {
    while (this.#entries.size > capacity) {
      this.#level++;
      for (const [id, entry] of this.#entries) {
        this.#keep(id, entry, weightOf(id, entry, this.#level - 1));
      }
    }
  }

  *rows(): Generator<Row> {
    for (const [id, { stars, description }] of this.#entries) yield [id, stars, description];
  }

  topWords(limit: number): WordCount[] {
    const top: WordCount[] = [];
    let least = 0;
    this.#words.forEach((count, word) => {
      if (count < least) return;
      let at = top.length;
      while (at > 0 && (count - top[at - 1].count || (word < top[at - 1].word ? 1 : -1)) > 0) at--;
      if (at === limit) return;
      top.splice(at, 0, { word, count });
      if (top.length > limit) top.pop();
      if (top.length === limit) least = top[limit - 1].count;
    });
    return top;
  }

  #keep(id: number, entry: Entry, alreadyCounted: number): void {
    const weight = weightOf(id, entry, this.#level);
    if (weight === 0) this.#entries.delete(id);
    else this.#entries.set(id, entry);
    if (weight !== alreadyCounted) this.#count(entry, weight - alreadyCounted);
  }

  #count({ stars, description }: Entry, weight: number): void {
    this.#repositories += weight;
    if (stars !== null) {
      this.#withStars += weight;
      this.#stars += weight * stars;
    }
    for (const word of wordsOf(description)) {
      const count = (this.#words.get(word) ?? 0) + weight;
      if (count === 0) this.#words.delete(word);
      else this.#words.set(word, count);
    }
  }
}

/** How many repositories this one stands for: a power of two, or 0 if it is not in the sample. */
function weightOf(id: number, { stars }: Entry, level: number): number {
  const halvings = level - (31 - Math.clz32(((stars ?? 0) >>> 2) + 1));
  if (halvings <= 0) return 1;
  return Math.clz32(hash(id)) >= halvings ? 2 ** halvings : 0;
}

/** MurmurHash3's finaliser. Checkpoints depend on it and on `weightOf`. */
function hash(id: number): number {
  let bits = id ^ Math.imul(Math.floor(id / 2 ** 32), 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
