import { GrowingList } from '../../columns/rows.ts';

/**
 * Recommendations for some own nodes, each one's best first. A *place* is a node's
 * position in the ranking of all nodes, so that one integer compares score and then id.
 */
export type Picks = { local: Uint32Array; place: Uint32Array; hops: Uint32Array };

export class PickList {
  readonly #locals = new GrowingList();
  readonly #places = new GrowingList();
  readonly #hops = new GrowingList();

  add(local: number, place: number, hops: number): void {
    this.#locals.push(local);
    this.#places.push(place);
    this.#hops.push(hops);
  }

  finish(): Picks {
    return {
      local: this.#locals.finish(),
      place: this.#places.finish(),
      hops: this.#hops.finish(),
    };
  }
}
