import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { Tally } from '../../stream/state/tally.ts';

const WORDS = ['graph', 'parser', 'rank', 'stream', 'window'];

const rows = fc.array(
  fc.tuple(
    fc.nat(40),
    fc.nat(500),
    fc.subarray(WORDS).map((words) => words.join(' ')),
  ),
  { minLength: 1, maxLength: 120, size: 'max' },
);

const figures = (tally, top = 5) => [tally.repositories, tally.averageStars, tally.topWords(top)];

test('equals a count from scratch over the latest row of each id', () => {
  const agrees = (all, top) => {
    const tally = new Tally();
    tally.add(all);
    const latest = [...new Map(all.map((row) => [row[0], row])).values()];
    const words = WORDS.map((word) => ({
      word,
      count: latest.filter(([, , description]) => description.includes(word)).length,
    }));
    expect(figures(tally, top)).toEqual([
      latest.length,
      latest.reduce((sum, [, stars]) => sum + stars, 0) / latest.length,
      words
        .filter(({ count }) => count > 0)
        .sort((a, b) => b.count - a.count)
        .slice(0, top),
    ]);
  };
  fc.assert(fc.property(rows, fc.integer({ min: 1, max: 6 }), agrees), { seed: 1 });
});

test('a sample depends on the latest rows alone, not on when it shrank', () => {
  const agrees = (early, late) => {
    const shrunk = new Tally();
    shrunk.add(early);
    shrunk.shrinkTo(8);
    shrunk.add(late);
    const direct = new Tally(shrunk.level);
    direct.add([...early, ...late]);
    expect(figures(shrunk)).toEqual(figures(direct));
  };
  fc.assert(fc.property(rows, rows, agrees), { seed: 2 });
});

test('past its capacity it stays within it, and near the truth', () => {
  const tally = new Tally();
  const count = 60_000;
  let stars = 0;
  for (let index = 1; index <= count; index++) {
    const row = [index * 7, Math.floor(count / index / 10), index % 4 === 0 ? 'graph' : ''];
    stars += row[1];
    tally.add([row, row]);
    tally.shrinkTo(5000);
  }
  expect(tally.size).toBeLessThanOrEqual(5000);
  expect(Math.abs(tally.repositories / count - 1)).toBeLessThan(0.05);
  expect(Math.abs(tally.averageStars / (stars / count) - 1)).toBeLessThan(0.05);
  expect(Math.abs(tally.topWords(1)[0].count / (count / 4) - 1)).toBeLessThan(0.1);
});

test('null stars keep the last known ones', () => {
  const tally = new Tally();
  tally.add([
    [1, 6, ''],
    [1, null, ''],
    [2, null, ''],
  ]);
  expect(figures(tally)).toEqual([2, 6, []]);
});
