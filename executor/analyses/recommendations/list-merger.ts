import type { BitSet } from '../../columns/bit-set.ts';
import type { Lists } from '../../columns/list-column.ts';
import { NO_PLACE, type Shortlist } from './shortlist.ts';

/** A list's items are pairs of a place and its hops, best first. */
export const ENTRY = 2;

const WINDOW = 256;

/** Offers a node the lists of the nodes that it follows, one hop further away. */
export class ListMerger {
  readonly #lists: Lists;
  readonly #fullItems: number;
  readonly #starts = new Uint32Array(WINDOW);
  readonly #heads = new Uint32Array(WINDOW);

  /** `lists` has one for each far end, of at most `length` entries. */
  constructor(lists: Lists, length: number) {
    this.#lists = lists;
    this.#fullItems = length * ENTRY;
  }

  /** Returns the place beyond which a full list that was used up may have had more. */
  merge(
    followed: Uint32Array,
    from: number,
    to: number,
    best: Shortlist,
    excluded?: BitSet,
  ): number {
    const { offsets: listEnds, items } = this.#lists;
    const starts = this.#starts;
    const heads = this.#heads;
    let knownUpTo = NO_PLACE;
    for (let first = from; first < to; first += WINDOW) {
      const count = Math.min(WINDOW, to - first);
      // The lists lie all over memory. Loops this short let their cache misses overlap.
      for (let i = 0; i < count; i++) starts[i] = listEnds[followed[first + i]];
      for (let i = 0; i < count; i++) heads[i] = items[starts[i]];
      for (let i = 0; i < count; i++) {
        if (heads[i] > best.worst) continue;
        const end = listEnds[followed[first + i] + 1];
        let at = starts[i];
        for (; at < end && items[at] <= best.worst; at += ENTRY) {
          if (excluded?.has(items[at]) !== true) best.offer(items[at], items[at + 1] + 1);
        }
        if (at - starts[i] === this.#fullItems) knownUpTo = Math.min(knownUpTo, items[at - ENTRY]);
      }
    }
    return knownUpTo;
  }
}
