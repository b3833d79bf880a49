import { expect, test } from '@jest/globals';
import { ratioByTurn } from '../../bench/in-turn.ts';

const ratio = (over, under) => ratioByTurn({ everyRunSeconds: over }, { everyRunSeconds: under });

test('a machine that halves its speed within a turn does not tilt the ratio', () => {
  // The medians are 6 and 2.
  expect(ratio([3, 3, 6, 6, 6], [2, 2, 2, 4, 4])).toBe(1.5);
});

test('an even number of turns favours neither variant', () => {
  expect(ratio([2, 4], [2, 2])).toBe(1.5);
});
