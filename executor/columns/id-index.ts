// A hash table over a column of ids, for joins that make no string.
import { lengthOf } from './frame.ts';
import { idComparison } from './id-order.ts';
import type { TextColumn } from './text-column.ts';

/** In a two-kind graph, one text can be an id of each kind. */
export type Ids = { id: TextColumn; kind?: Uint8Array };

export const NOT_FOUND = 0xffffffff;

const compare = idComparison(false);

/** FNV-1a, and a finish that spreads it over the low bits. */
function hashOf({ offsets, bytes }: TextColumn, row: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = offsets[row], end = offsets[row + 1]; at < end; at++) {
    hash = Math.imul(hash ^ bytes[at], 0x01000193);
  }
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 15);
}

export class IdIndex {
  readonly #ids: Ids;
  /** Pairs of a hash and a row from 1. With the hash at hand, a miss rarely reads an id. */
  readonly #slots: Int32Array;

  constructor(ids: Ids) {
    const count = lengthOf(ids.id);
    this.#ids = ids;
    this.#slots = new Int32Array(2 * 2 ** Math.ceil(Math.log2(1.5 * count + 1)));
    for (let row = 0; row < count; row++) {
      const hash = hashOf(ids.id, row);
      const slot = this.#slotOf(ids, row, hash);
      if (this.#slots[slot + 1] !== 0) continue;
      this.#slots[slot] = hash;
      this.#slots[slot + 1] = row + 1;
    }
  }

  /** For each of these ids, the first row that has it, or `NOT_FOUND`. */
  find(ids: Ids): Uint32Array {
    const rows = new Uint32Array(lengthOf(ids.id));
    for (let row = 0; row < rows.length; row++) {
      rows[row] = this.#slots[this.#slotOf(ids, row, hashOf(ids.id, row)) + 1] - 1;
    }
    return rows;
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
