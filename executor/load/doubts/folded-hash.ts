// A hash that is equal for ids that the rules make one. Every id gets one, so it takes four bytes
// at a time, and makes a string only of an id that is not ASCII or may spell a number.
import { normalizeId, type IdRule } from '../../../api/normalize-ids.ts';
import { textAt, type TextColumn } from '../../columns/text-column.ts';

export const RULES: IdRule[] = ['case', 'unicode', 'number'];

/** Each has the same bits in all four bytes. */
const [HIGH, LETTER, LOWER, E] = [0x80808080 | 0, 0x40404040, 0x20202020, 0x05050505];

/** What the last `hashWords` met: `HIGH` bits beyond ASCII, and `LETTER` bits for any but `e`. */
let met = 0;

export const wordsOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function lastWord(words: DataView, start: number, end: number): number {
  let word = 0;
  for (let at = start; at < end; at++) word = (word << 8) | words.getUint8(at);
  return word;
}

function hashWords(words: DataView, start: number, end: number): number {
  let [hash, seen] = [end - start, 0];
  for (let at = start; at < end; at += 4) {
    const word = at + 4 <= end ? words.getInt32(at, true) : lastWord(words, at, end);
    seen |= word & (HIGH | (((word ^ E) & 0x1f1f1f1f) + 0x3f3f3f3f));
    hash = Math.imul(hash ^ (word | LOWER), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  met = seen;
  return Math.imul(hash, 0x9e3779b1) >>> 0;
}

function maySpellNumber({ offsets, bytes }: TextColumn, row: number): boolean {
  let signs = 0;
  for (let at = offsets[row]; at < offsets[row + 1]; at++) {
    if (bytes[at] === 0x2e || (bytes[at] | 0x20) === 0x65) signs++;
    else if (bytes[at] > 0x39) return false;
  }
  return signs > 0 && signs <= 2;
}

/** `words` are those of the ids' bytes. */
export function foldedHash(ids: TextColumn, words: DataView, row: number): number {
  const hash = hashWords(words, ids.offsets[row], ids.offsets[row + 1]);
  if ((met & HIGH) === 0 && ((met & LETTER) !== 0 || !maySpellNumber(ids, row))) return hash;
  const folded = Buffer.from(normalizeId(textAt(ids, row), RULES));
  return hashWords(wordsOf(folded), 0, folded.length);
}
