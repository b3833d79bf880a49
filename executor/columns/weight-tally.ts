/** Row `i` has the entries from `offsets[i]` up to `offsets[i + 1]`. */
export interface NeighbourLists {
  offsets: Uint32Array;
  far: Uint32Array;
  /** Default: 1 each. */
  weights?: Float64Array;
}

const LEAST_BITS = 10;
const GOLDEN_RATIO = 0x9e3779b1 | 0;
const EMPTY = -1;

/**
 * Totals the weights of some lists by the label of their far ends. A hash table that is no larger
 * than the lists need stays in the cache, where an array with a place for each label would not.
 */
export class WeightTally {
  /** After `finish`, the first `count` are the result, in the order in which they were met. */
  labels = new Int32Array();
  totals = new Float64Array();
  count = 0;
  #keys = new Int32Array();
  #sums = new Float64Array();
  #fetched = new Int32Array();
  #bits = 0;

  /** Makes room for `most` labels. */
  begin(most: number): void {
    this.count = 0;
    this.#bits = Math.max(LEAST_BITS, 33 - Math.clz32(most));
    const slots = 1 << this.#bits;
    if (slots <= this.#keys.length) return;
    this.#keys = new Int32Array(slots).fill(EMPTY);
    this.#sums = new Float64Array(slots);
    this.labels = new Int32Array(slots / 2);
    this.totals = new Float64Array(slots / 2);
  }

  /** Without `labelOf`, each far end is its own label. */
  add({ offsets, far, weights }: NeighbourLists, row: number, labelOf?: Uint32Array): void {
    const from = offsets[row];
    const length = (offsets[row + 1] - from) | 0;
    if (length > this.#fetched.length) this.#fetched = new Int32Array(2 * length);
    const fetched = this.#fetched;
    // A loop of its own lets the processor wait for many cache misses at once.
    if (labelOf) for (let i = 0; i < length; i++) fetched[i] = labelOf[far[from + i]];
    else for (let i = 0; i < length; i++) fetched[i] = far[from + i];

    const usedSlots = this.labels;
    const keys = this.#keys;
    const sums = this.#sums;
    const shift = 32 - this.#bits;
    const mask = (1 << this.#bits) - 1;
    let count = this.count;
    // Whether a label is new cannot be predicted, so the key's sign stands in for a branch.
    for (let i = 0; i < length; i++) {
      const label = fetched[i];
      let slot = (Math.imul(label, GOLDEN_RATIO) >> shift) & mask;
      let key = keys[slot];
      while (((key ^ label) & ~(key >> 31)) !== 0) key = keys[(slot = (slot + 1) & mask)];
      keys[slot] = label;
      sums[slot] += weights === undefined ? 1 : weights[from + i];
      usedSlots[count] = slot;
      count = (count - (key >> 31)) | 0;
    }
    this.count = count;
  }

  finish(): void {
    const { labels, totals, count } = this;
    const keys = this.#keys;
    const sums = this.#sums;
    for (let i = 0; i < count; i++) {
      const slot = labels[i];
      labels[i] = keys[slot];
      totals[i] = sums[slot];
      keys[slot] = EMPTY;
      sums[slot] = 0;
    }
  }

  /** The whole tally of one list. */
  of(lists: NeighbourLists, row: number, labelOf: Uint32Array): void {
    this.begin(Math.min(labelOf.length, lists.offsets[row + 1] - lists.offsets[row]));
    this.add(lists, row, labelOf);
    this.finish();
  }
}
