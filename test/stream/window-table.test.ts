import { expect, test } from '@jest/globals';
import { windowTable } from '../../cli/stream/window-table.ts';

const PIPE = { terminal: false, columns: Infinity, paint: (_, text) => text };

test('the table marks samples, estimates and windows without an answer', () => {
  const topWords = [{ word: 'graph' }, { word: '数据' }];
  const row = { repositories: 1200, pushedInWindow: 30, averageStars: 2.25, topWords };
  const missed = { ...row, missedPushes: true };
  const view = {
    window: { number: 7, start: '2026-03-02T10:00:00Z', end: '2026-03-02T10:01:00Z' },
    languages: [
      { ...row, language: 'Go', coverage: 'complete' },
      { ...row, language: 'C', coverage: 'complete', estimated: true },
      { ...missed, language: 'Python', coverage: 'sampled', matchedInWindow: 4321 },
      { ...missed, language: 'Java', coverage: 'interrupted', pushedInWindow: 0 },
      { ...missed, language: 'Rust', coverage: 'interrupted' },
    ],
  };
  expect(windowTable(view, PIPE).join('\n')).toBe(`
Window 7  2026-03-02 10:00:00 to 10:01:00 UTC
  language  repositories  pushed  average stars  top words
  Go               1,200      30            2.3  graph 数据
  C               ~1,200      30           ~2.3  graph 数据
  Python          ≥1,200     ≥30            2.3  graph 数据
  Java            ≥1,200       –            2.3  graph 数据
  Rust            ≥1,200     ≥30            2.3  graph 数据
  For Python this window is a sample: GitHub matched 4,321.
  For Java, Rust this window is incomplete: searches failed.`);
});
