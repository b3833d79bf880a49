// The scanner's exports. Each `scan` function reads `INPUT` and writes numbered edges to `PAIRS`.
import { numberTokens, setIntegerToken, setTextToken, targetKind } from './dictionary.as';
import { BLOCK_IDS, DIGITS, INPUT, LENGTHS, PAIRS, TOKEN_BYTES, TOKENS } from './memory.as';

export {
  clearDictionary,
  entryBytes,
  hashedIdCount,
  hasMissedKey,
  idCount,
  openDictionary,
  packDictionary,
  useKeys,
} from './dictionary.as';
export { scanLines, scannedBytes, setFields, setSyntax } from './lines.as';
export { FIXED_BYTES, INPUT, INPUT_BYTES, LENGTHS, MAX_EDGES, PAIRS, WEIGHTS } from './memory.as';

/** The input holds source, target, source ... with nothing between them. */
export function scanTexts(edges: u32): void {
  let start = INPUT;
  for (let first: u32 = 0; first < edges * 2; first += BLOCK_IDS) {
    const count = min(BLOCK_IDS, edges * 2 - first);
    for (let id: u32 = 0; id < count; id++) {
      const length = <u32>load<u16>(LENGTHS + (first + id) * 2);
      setTextToken(TOKENS + id * TOKEN_BYTES, start, length, id & targetKind);
      start += length;
    }
    numberTokens(TOKENS + count * TOKEN_BYTES, PAIRS + first * 4);
  }
}

/** The input holds all the sources and then all the targets, as 64-bit integers. */
export function scanIntegers(edges: u32): void {
  for (let first: u32 = 0; first < edges * 2; first += BLOCK_IDS) {
    const count = min(BLOCK_IDS, edges * 2 - first);
    for (let id: u32 = 0; id < count; id++) {
      const value = load<i64>(INPUT + (((first + id) >> 1) + (id & 1) * edges) * 8);
      setIntegerToken(TOKENS + id * TOKEN_BYTES, value, DIGITS + id * 20, id & targetKind);
    }
    numberTokens(TOKENS + count * TOKEN_BYTES, PAIRS + first * 4);
  }
}
