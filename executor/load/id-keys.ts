// Ids that are all integers of up to eight digits travel and sort as numbers, not as text.
import { lengthOf } from '../columns/frame.ts';
import type { IdBatch } from '../columns/id-sorter.ts';
import { scratchpad } from '../kernels/workspace.ts';

const MAX_DIGITS = 8;
export const KEY_LIMIT = 2 * 10 ** MAX_DIGITS;
/** Spelt as an empty id of neither kind. */
export const NO_KEY = 2 ** 32 - 1;
/** The first key of the ids with one digit, with two ... */
export const FIRST_KEYS = Array.from({ length: MAX_DIGITS }, (_, more) => more && 2 * 10 ** more);

/** Keys in the order of the ids and then their kinds, or undefined if an id has none. */
export function keysOfIds({ ids, kinds }: IdBatch): Uint32Array | undefined {
  const count = lengthOf(ids);
  if (ids.bytes.length > count * MAX_DIGITS) return undefined;
  const pad = scratchpad({
    offsets: [Uint32Array, count + 1],
    bytes: [Uint8Array, ids.bytes.length],
    kinds: [Uint8Array, kinds?.length ?? 0],
    keys: [Uint32Array, count],
  });
  pad.offsets.set(ids.offsets);
  pad.bytes.set(ids.bytes);
  pad.kinds.set(kinds ?? []);
  const read = pad.run(
    'readIdKeys',
    pad.offsets,
    pad.bytes,
    kinds ? pad.kinds : 0,
    count,
    pad.keys,
  );
  return read ? pad.keys.slice() : undefined;
}

export function idsOfKeys(keys: Uint32Array): Required<IdBatch> {
  const count = keys.length;
  const pad = scratchpad({
    keys: [Uint32Array, count],
    offsets: [Uint32Array, count + 1],
    kinds: [Uint8Array, count],
    bytes: [Uint8Array, count * MAX_DIGITS],
  });
  pad.keys.set(keys);
  pad.run('writeIdKeys', pad.offsets, pad.bytes, pad.kinds, count, pad.keys);
  const ids = { offsets: pad.offsets.slice(), bytes: pad.bytes.slice(0, pad.offsets[count]) };
  return { ids, kinds: pad.kinds.slice() };
}
