/** A binary heap of 32-bit items by float keys. */
export class MinHeap {
  #keys = new Float64Array(256);
  #items = new Uint32Array(256);
  size = 0;

  get least(): number {
    return this.#keys[0];
  }

  push(key: number, item: number): void {
    if (this.size === this.#keys.length) this.#grow();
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

  #grow(): void {
    const [keys, items] = [new Float64Array(this.size * 2), new Uint32Array(this.size * 2)];
    keys.set(this.#keys);
    items.set(this.#items);
    [this.#keys, this.#items] = [keys, items];
  }
}
