// A hash table over a column of ids, for joins that make no string.
import { idComparison } from './id-order.ts';
import type { TextColumn } from './text-column.ts';

/** In a two-kind graph, one text can be an id of each kind. */
export type Ids = { id: TextColumn; kind?: Uint8Array };

export const NOT_FOUND = 0xffffffff;

const compare = idComparison(false);
/** Rows that are worked on at a time. */
const WINDOW = 256;

/** FNV-1a, and a finish that spreads it over the low bits. */
function hashesOf({ offsets, bytes }: TextColumn): Int32Array {
  const hashes = new Int32Array(offsets.length - 1);
  for (let row = 0; row < hashes.length; row++) {
    let hash = 0x811c9dc5 | 0;
    for (let at = offsets[row], end = offsets[row + 1]; at < end; at++) {
      hash = Math.imul(hash ^ bytes[at], 0x01000193);
    }
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hashes[row] = hash ^ (hash >>> 15);
  }
  return hashes;
}

export class IdIndex {
  readonly #ids: Ids;
  /** Pairs of a hash and a row from 1. With the hash at hand, a miss rarely reads an id. */
  readonly #slots: Int32Array;
  /** Takes what is read only to bring it into the cache. */
  readonly #fetched = new Int32Array(WINDOW);

  constructor(ids: Ids) {
    const hashes = hashesOf(ids.id);
    this.#ids = ids;
    this.#slots = new Int32Array(2 * 2 ** Math.ceil(Math.log2(1.5 * hashes.length + 1)));
    for (let row = 0; row < hashes.length; row++) {
      if (row % WINDOW === 0) this.#fetchSlots(hashes.subarray(row, row + WINDOW));
      const slot = this.#slotOf(ids, row, hashes[row]);
      if (this.#slots[slot + 1] !== 0) continue;
      this.#slots[slot] = hashes[row];
      this.#slots[slot + 1] = row + 1;
    }
  }

  /** For each of these ids, the first row that has it, or `NOT_FOUND`. */
  find(ids: Ids): Uint32Array {
    const hashes = hashesOf(ids.id);
    const rows = new Uint32Array(hashes.length);
    for (let row = 0; row < rows.length; row++) {
      if (row % WINDOW === 0) this.#fetchIds(this.#fetchSlots(hashes.subarray(row, row + WINDOW)));
      rows[row] = this.#slots[this.#slotOf(ids, row, hashes[row]) + 1] - 1;
    }
    return rows;
  }

  // A look-up is three cache misses in a chain. Loops this short overlap those of many rows.
  #fetchSlots(hashes: Int32Array): Int32Array {
    const [slots, rows] = [this.#slots, this.#fetched];
    const mask = slots.length - 1;
    for (let i = 0; i < hashes.length; i++) rows[i] = slots[((hashes[i] << 1) & mask) + 1];
    return rows.subarray(0, hashes.length);
  }

  #fetchIds(rows: Int32Array): void {
    const { offsets, bytes } = this.#ids.id;
    for (let i = 0; i < rows.length; i++) rows[i] = offsets[rows[i]];
    for (let i = 0; i < rows.length; i++) rows[i] = bytes[Math.max(0, rows[i] - 1)];
  }

  #slotOf({ id, kind }: Ids, row: number, hash: number): number {
    const slots = this.#slots;
    const own = this.#ids;
    const mask = slots.length - 1;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const held = slots[slot + 1] - 1;
      if (held < 0) return slot;
      if (slots[slot] !== hash || own.kind?.[held] !== kind?.[row]) continue;
      if (compare(own.id, held, id, row) === 0) return slot;
    }
  }
}
