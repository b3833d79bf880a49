/** Lists of neighbours: row `i` has the entries from `offsets[i]` up to `offsets[i + 1]`. */
export interface NeighbourLists {
  offsets: Uint32Array;
  far: Uint32Array;
  /** Default: 1 each. */
  weights?: Float64Array;
}

const LEAST_BITS = 10;
const GOLDEN_RATIO = 0x9e3779b1 | 0;

/**
 * Totals the weights of some lists by the label of their far ends. A hash table that is no larger
 * than the lists need stays in the cache, where an array with a place for each label would not.
 */
export class WeightTally {
  /** The first `count` are in use, in the order in which they were met. */
  labels = new Uint32Array();
  totals = new Float64Array();
  count = 0;
  #slots = new Int32Array();
  #slotOf = new Int32Array();
  #fetched = new Uint32Array();
  #bits = 0;

  /** Empties it, and makes room for `most` labels. */
  reset(most: number): void {
    const [slots, slotOf] = [this.#slots, this.#slotOf];
    for (let i = 0; i < this.count; i++) slots[slotOf[i]] = 0;
    this.count = 0;
    this.#bits = Math.max(LEAST_BITS, 33 - Math.clz32(most));
    if (1 << this.#bits <= slots.length) return;
    const room = 1 << (this.#bits - 1);
    this.#slots = new Int32Array(2 * room);
    this.#slotOf = new Int32Array(room);
    this.labels = new Uint32Array(room);
    this.totals = new Float64Array(room);
  }

  /** Without `labelOf`, each far end is its own label. */
  add({ offsets, far, weights }: NeighbourLists, row: number, labelOf?: Uint32Array): void {
    const from = offsets[row];
    const length = offsets[row + 1] - from;
    if (length > this.#fetched.length) this.#fetched = new Uint32Array(2 * length);
    const fetched = this.#fetched;
    // A loop without branches lets the processor wait for many cache misses at once.
    if (labelOf) for (let i = 0; i < length; i++) fetched[i] = labelOf[far[from + i]];
    else for (let i = 0; i < length; i++) fetched[i] = far[from + i];

    const { labels, totals } = this;
    const slots = this.#slots;
    const slotOf = this.#slotOf;
    const shift = 32 - this.#bits;
    const mask = (1 << this.#bits) - 1;
    let count = this.count;
    for (let i = 0; i < length; i++) {
      const label = fetched[i];
      const weight = weights === undefined ? 1 : weights[from + i];
      let slot = Math.imul(label, GOLDEN_RATIO) >>> shift;
      let entry = slots[slot];
      while (entry !== 0 && labels[entry - 1] !== label) entry = slots[(slot = (slot + 1) & mask)];
      if (entry !== 0) {
        totals[entry - 1] += weight;
        continue;
      }
      labels[count] = label;
      totals[count] = weight;
      slotOf[count] = slot;
      slots[slot] = ++count;
    }
    this.count = count;
  }

  /** Starts anew with one list. */
  of(lists: NeighbourLists, row: number, labelOf: Uint32Array): void {
    this.reset(lists.offsets[row + 1] - lists.offsets[row]);
    this.add(lists, row, labelOf);
  }
}
