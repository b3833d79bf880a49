function doubled<Kind extends Float64Array | Uint32Array>(array: Kind): Kind {
  const larger = new (array.constructor as new (length: number) => Kind)(array.length * 2);
  larger.set(array);
  return larger;
}

/** A binary heap of 32-bit items by float keys. */
class MinHeap {
  #keys = new Float64Array(256);
  #items = new Uint32Array(256);
  size = 0;

  get least(): number {
    return this.#keys[0];
  }

  push(key: number, item: number): void {
    if (this.size === this.#keys.length)
      [this.#keys, this.#items] = [doubled(this.#keys), doubled(this.#items)];
    this.#rise(this.size++, key, item);
  }

  /** Returns the item of the least key. */
  pop(): number {
    const keys = this.#keys;
    const items = this.#items;
    const top = items[0];
    const last = --this.size;
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      if (child + 1 < last && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= keys[last]) break;
      keys[at] = keys[child];
      items[at] = items[child];
      at = child;
    }
    keys[at] = keys[last];
    items[at] = items[last];
    return top;
  }

  #rise(at: number, key: number, item: number): void {
    const keys = this.#keys;
    const items = this.#items;
    for (let parent = (at - 1) >> 1; at > 0 && keys[parent] > key; parent = (at - 1) >> 1) {
      keys[at] = keys[parent];
      items[at] = items[parent];
      at = parent;
    }
    keys[at] = key;
    items[at] = item;
  }
}

/** Items by rising key. Those that come in order, as in a breadth-first search, skip the heap. */
export class PriorityQueue {
  readonly #heap = new MinHeap();
  #keys = new Float64Array(256);
  #items = new Uint32Array(256);
  #head = 0;
  #tail = 0;
  /** Of the item last popped. */
  key = 0;

  get isEmpty(): boolean {
    return this.#head === this.#tail && this.#heap.size === 0;
  }

  push(key: number, item: number): void {
    if (this.#head < this.#tail && key < this.#keys[this.#tail - 1])
      return this.#heap.push(key, item);
    if (this.#tail === this.#keys.length) this.#makeRoom();
    this.#keys[this.#tail] = key;
    this.#items[this.#tail++] = item;
  }

  pop(): number {
    const heap = this.#heap;
    const inLine =
      this.#head < this.#tail && (heap.size === 0 || this.#keys[this.#head] <= heap.least);
    this.key = inLine ? this.#keys[this.#head] : heap.least;
    return inLine ? this.#items[this.#head++] : heap.pop();
  }

  #makeRoom(): void {
    this.#keys.copyWithin(0, this.#head);
    this.#items.copyWithin(0, this.#head);
    this.#tail -= this.#head;
    this.#head = 0;
    if (this.#tail * 2 > this.#keys.length)
      [this.#keys, this.#items] = [doubled(this.#keys), doubled(this.#items)];
  }
}
