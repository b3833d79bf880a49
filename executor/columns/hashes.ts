import type { TextColumn } from './text-column.ts';

/** MurmurHash3's finaliser: a bijection in which each bit of the input flips half of the output. */
export function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

/** A hash of each text, with a seed of up to 32 bits and, if given, the text's own kind. */
export function hashTexts(
  { offsets, bytes }: TextColumn,
  seed: number,
  kinds?: Uint8Array,
): Uint32Array {
  const hashes = new Uint32Array(offsets.length - 1);
  const starts = [0, 1].map((kind) => mix(mix(seed ^ 0x9e3779b9) + kind));
  for (let row = 0; row < hashes.length; row++) {
    let hash = starts[kinds === undefined ? 0 : kinds[row]];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) hash = mix(hash + bytes[at] + 1);
    hashes[row] = hash;
  }
  return hashes;
}
