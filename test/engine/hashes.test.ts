import { hashTexts } from '../../executor/columns/hashes.ts';
import { textColumn } from '../../executor/columns/text-column.ts';

const COUNT = 4096;
const ids = textColumn(Array.from({ length: COUNT }, (_, i) => String(i)));
const plain = hashTexts(ids, 0);

test.each([
  ['the next id', plain.map((_, i) => plain[(i + 1) % COUNT])],
  ['the next seed', hashTexts(ids, 1)],
  ['the other kind', hashTexts(ids, 0, new Uint8Array(COUNT).fill(1))],
])('%s flips each bit of a hash half of the time', (_, other) => {
  for (let bit = 0; bit < 32; bit++) {
    const flips = plain.filter((hash, i) => ((hash ^ other[i]) >>> bit) & 1).length;
    expect(Math.abs(flips / COUNT - 0.5)).toBeLessThan(0.04);
  }
});
