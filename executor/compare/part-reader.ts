// Reads one part of an earlier table as columns, and checks it.
import { isStoreFault, type ObjectStore } from '../../storage/object-store.ts';
import { lengthOf } from '../columns/frame.ts';
import { IdIndex, NOT_FOUND, type Ids } from '../columns/id-index.ts';
import { textColumn, type TextColumn } from '../columns/text-column.ts';
import { Restart } from '../exchange/mailbox.ts';
import { decodeColumns, type DecodedColumns } from '../publish/formats/decode-columns.ts';
import { describeDamage } from '../publish/stored-result.ts';
import { damaged } from './find-result.ts';
import type { EarlierResult, EarlierTable } from './plan-comparison.ts';

export interface Source {
  result: EarlierResult;
  store: ObjectStore;
  tempDir: string;
  /** As this run numbers them. */
  kinds?: string[];
  unescape?(cells: TextColumn): TextColumn;
}

export interface Part {
  /** The nodes in a column, with the kinds in another. */
  ids(column: string, kindColumn: string): Ids;
  /** A column whose numbers must all be finite, and at least `least`. */
  numbers(column: string, least: number): Float64Array;
}

async function readPinned(
  { store, result }: Source,
  { key, version }: EarlierTable['parts'][0],
): Promise<Uint8Array> {
  try {
    return await store.read(key, { version });
  } catch (error) {
    if (!isStoreFault(error, 'missing') && !isStoreFault(error, 'changed')) throw error;
    const failure = damaged(store.uri(key), 'was changed after this run began');
    // An executor that stalled may find it replaced by this very run, and a checkpoint in its stead.
    throw result.isOutput ? new Restart(failure.message) : failure;
  }
}

export async function readPart(
  source: Source,
  { columns }: EarlierTable,
  part: EarlierTable['parts'][0],
  wanted: string[],
): Promise<Part> {
  const { result, store, tempDir, kinds, unescape = (cells) => cells } = source;
  const refuse = (why: string): Error => damaged(store.uri(part.key), `is damaged (${why})`);
  const bytes = await readPinned(source, part);
  const damage = describeDamage(bytes, part.checksum);
  if (damage !== undefined) throw refuse(damage);
  const layout = { format: result.output.format, columns, tempDir };
  const cells: DecodedColumns = await decodeColumns(bytes, layout, wanted).catch((error: Error) => {
    throw refuse(error.message);
  });
  const texts = (column: string): TextColumn => {
    const found = cells[column];
    if (found === undefined || !('offsets' in found)) throw refuse(`it has no text in ${column}`);
    return found;
  };
  const kindsIn = (column: string, names: string[]): Uint8Array => {
    const written = texts(column);
    // A kind may have been escaped like any other text.
    const spellings = [...names, ...names.map((name) => `'${name}`)];
    const found = new IdIndex({ id: textColumn(spellings) }).find({ id: written });
    const bad = found.indexOf(NOT_FOUND);
    if (bad >= 0) throw refuse(`row ${bad + 1} has an unknown ${column}`);
    const numbers = new Uint8Array(lengthOf(written));
    for (let row = 0; row < numbers.length; row++) numbers[row] = found[row] % names.length;
    return numbers;
  };
  return {
    ids: (column, kindColumn) => ({
      id: unescape(texts(column)),
      kind: kinds && kindsIn(kindColumn, kinds),
    }),
    numbers(column, least) {
      const values = cells[column];
      if (!(values instanceof Float64Array)) throw refuse(`it has no numbers in ${column}`);
      for (let row = 0; row < values.length; row++) {
        if (values[row] >= least && values[row] < Infinity) continue;
        throw refuse(`row ${row + 1} has no valid ${column}`);
      }
      return values;
    },
  };
}
