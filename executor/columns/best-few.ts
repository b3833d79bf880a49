/** The few items of highest score among those offered, ties to the smaller item: a heap, worst first. */
export class BestFew {
  readonly #items: Uint32Array;
  readonly #scores: Float64Array;
  #length = 0;

  constructor(capacity: number) {
    this.#items = new Uint32Array(capacity);
    this.#scores = new Float64Array(capacity);
  }

  admits(item: number, score: number): boolean {
    return this.#length < this.#items.length || this.#beats(item, score, 0);
  }

  /** Only what it admits. */
  add(item: number, score: number): void {
    if (this.#length === this.#items.length) return this.#sink(item, score);
    let at = this.#length++;
    for (; at > 0 && !this.#beats(item, score, (at - 1) >> 1); at = (at - 1) >> 1) {
      this.#move((at - 1) >> 1, at);
    }
    this.#items[at] = item;
    this.#scores[at] = score;
  }

  /** Empties it into two columns from `start` on, best first, and returns where that ends. */
  drain(items: Uint32Array, scores: Float64Array, start: number): number {
    const end = start + this.#length;
    while (this.#length > 0) {
      const last = --this.#length;
      items[start + last] = this.#items[0];
      scores[start + last] = this.#scores[0];
      this.#sink(this.#items[last], this.#scores[last]);
    }
    return end;
  }

  #beats(item: number, score: number, at: number): boolean {
    return score > this.#scores[at] || (score === this.#scores[at] && item < this.#items[at]);
  }

  #move(from: number, to: number): void {
    this.#items[to] = this.#items[from];
    this.#scores[to] = this.#scores[from];
  }

  /** Takes the place of the worst. */
  #sink(item: number, score: number): void {
    let at = 0;
    for (let child = 1; child < this.#length; child = 2 * at + 1) {
      const hasSibling = child + 1 < this.#length;
      if (hasSibling && this.#beats(this.#items[child], this.#scores[child], child + 1)) child++;
      if (!this.#beats(item, score, child)) break;
      this.#move(child, at);
      at = child;
    }
    this.#items[at] = item;
    this.#scores[at] = score;
  }
}
