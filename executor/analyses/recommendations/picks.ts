import { GrowingList } from '../../columns/rows.ts';

/**
 * Recommendations for some of a partition's rows, each row's best first. A *place* is a node's
 * position in the ranking of all nodes, so that one integer compares score and then id.
 */
export type Picks = { row: Uint32Array; place: Uint32Array; hops: Uint32Array };

export class PickList {
  readonly #rows = new GrowingList();
  readonly #places = new GrowingList();
  readonly #hops = new GrowingList();

  add(row: number, place: number, hops: number): void {
    this.#rows.push(row);
    this.#places.push(place);
    this.#hops.push(hops);
  }

  finish(): Picks {
    return { row: this.#rows.finish(), place: this.#places.finish(), hops: this.#hops.finish() };
  }
}
