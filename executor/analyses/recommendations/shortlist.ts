/** Above every place, and still a small integer to V8. */
export const NO_PLACE = 0x7fffffff;

/** The best few distinct places offered, each with the fewest hops it was offered at. */
export class Shortlist {
  readonly places: Uint32Array;
  readonly hops: Uint8Array;
  length = 0;
  /** Nothing above this can get in. */
  worst = NO_PLACE;

  constructor(capacity: number) {
    this.places = new Uint32Array(capacity);
    this.hops = new Uint8Array(capacity);
  }

  clear(): void {
    this.length = 0;
    this.worst = NO_PLACE;
  }

  /** `place` must be at most `worst`. */
  offer(place: number, distance: number): void {
    const { places, hops } = this;
    let at = 0;
    for (let high = this.length; at < high;) {
      const middle = (at + high) >>> 1;
      if (places[middle] < place) at = middle + 1;
      else high = middle;
    }
    if (at < this.length && places[at] === place) {
      if (distance < hops[at]) hops[at] = distance;
      return;
    }
    if (this.length < places.length) this.length++;
    for (let i = this.length - 1; i > at; i--) {
      places[i] = places[i - 1];
      hops[i] = hops[i - 1];
    }
    places[at] = place;
    hops[at] = distance;
    if (this.length === places.length) this.worst = places[this.length - 1];
  }
}
