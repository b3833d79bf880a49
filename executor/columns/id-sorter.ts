import { workspace, type Workspace } from '../kernels/workspace.ts';
import { lengthOf } from './frame.ts';
import { sum } from './rows.ts';
import type { TextColumn } from './text-column.ts';

export type IdBatch = {
  ids: TextColumn;
  /** In a two-kind graph: 0 for a source and 1 for a target. One text can occur once as each. */
  kinds?: Uint8Array;
};

export interface SortedIds {
  /** Each id and kind once, in id order and then by kind. */
  distinct: IdBatch;
  /** Where among them each given id is. */
  positions: Uint32Array;
}

type Work = Workspace<{
  offsets: Uint32Array;
  bytes: Uint8Array;
  kinds: Uint8Array;
  entries: Uint8Array;
  digits: Uint32Array;
  /** The sort's spare entries, and then the distinct ids. */
  newBytes: Uint8Array;
  /** The sort's stack, and then the offsets of the distinct ids and the positions. */
  numbers: Uint32Array;
  newKinds: Uint8Array;
}>;

const ENTRY_BYTES = 16;
/** Untouched pages cost nothing, so the next batch may be this much larger. */
const MARGIN_BYTES = 32 * 2 ** 20;

/** Sorts batch after batch in one workspace, since fresh memory costs more than the sort. */
export class IdSorter {
  #work?: Work;

  /** Sorts the parts as one batch. The next sort overwrites the result. */
  sort(parts: IdBatch[], numeric: boolean): SortedIds {
    const count = sum(parts.map(({ ids }) => lengthOf(ids)));
    const work = this.#workFor(count, sum(parts.map(({ ids }) => ids.bytes.length)));
    const { offsets, bytes, entries, newBytes, numbers, newKinds } = work;
    let row = 0;
    for (const part of parts) row = append(work, row, part);
    work.run('sortIds', offsets, bytes, count, +numeric, entries, newBytes, numbers, work.digits);
    const kinds = parts[0]?.kinds ? work.kinds : 0;
    const positions = numbers.subarray(count + 1, 2 * count + 1);
    const found = work.run(
      'listIds',
      entries,
      count,
      kinds,
      numbers,
      newBytes,
      newKinds,
      positions,
    );
    const ids = {
      offsets: numbers.subarray(0, found + 1),
      bytes: newBytes.subarray(0, numbers[found]),
    };
    return { distinct: { ids, kinds: kinds ? newKinds.subarray(0, found) : undefined }, positions };
  }

  #workFor(count: number, length: number): Work {
    const work = this.#work;
    if (work && count <= work.kinds.length && length <= work.bytes.length) return work;
    const [rows, bytes] = [
      Math.min(count * 2, count + 2 ** 20),
      Math.min(length * 2, length + MARGIN_BYTES),
    ];
    return (this.#work = workspace({
      offsets: [Uint32Array, rows + 1],
      bytes: [Uint8Array, bytes],
      kinds: [Uint8Array, rows],
      entries: [Uint8Array, rows * ENTRY_BYTES],
      digits: [Uint32Array, 2 ** 16],
      // Texts are copied in steps, the last of which may pass their end.
      newBytes: [Uint8Array, Math.max(bytes, rows * ENTRY_BYTES) + 16],
      numbers: [Uint32Array, 2 * rows + 3],
      newKinds: [Uint8Array, rows],
    }));
  }
}

function append({ offsets, bytes, kinds }: Work, row: number, part: IdBatch): number {
  const [base, given] = [offsets[row], part.ids.offsets];
  bytes.set(part.ids.bytes, base);
  if (part.kinds) kinds.set(part.kinds, row);
  for (let i = 1; i < given.length; i++) offsets[row + i] = base + given[i];
  return row + given.length - 1;
}

/** For a single sort. The result holds no workspace. */
export function sortIds(batch: IdBatch, numeric: boolean): SortedIds {
  const { distinct, positions } = new IdSorter().sort([batch], numeric);
  return { distinct: copyOf(distinct), positions: positions.slice() };
}

export function copyOf({ ids, kinds }: IdBatch): IdBatch {
  return { ids: { offsets: ids.offsets.slice(), bytes: ids.bytes.slice() }, kinds: kinds?.slice() };
}
