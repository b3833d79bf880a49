import type { TextColumn } from './text-column.ts';

/** A list of numbers for each row: row `i` has `items[offsets[i]]` up to `items[offsets[i + 1]]`. */
export interface Lists {
  offsets: Uint32Array;
  items: Uint32Array;
}

/** Lists travel as texts of four bytes an item, so that every frame operation works on them. */
export function packLists({ offsets, items }: Lists): TextColumn {
  if (items.byteLength >= 2 ** 32) throw new RangeError('lists over 4 GiB; use more executors');
  return {
    offsets: offsets.map((offset) => offset * 4),
    bytes: new Uint8Array(items.buffer, items.byteOffset, items.byteLength),
  };
}

export function unpackLists({ offsets, bytes }: TextColumn): Lists {
  return {
    offsets: offsets.map((offset) => offset / 4),
    items: new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4),
  };
}
