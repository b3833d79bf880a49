import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { boundSummary } from '../../api/bounded-summary.ts';
import { statusSummarySchema } from '../../api/graph-job-status.ts';
import { summary } from './support/builders.ts';

test('a small summary loses only the sections that a status does not show', () => {
  expect(boundSummary({ ...summary(10), files: ['a'], seconds: {} }, 4096)).toEqual(summary(10));
});

test('each kind keeps its first rows', () => {
  const whole = summary(200);
  whole.pageRank.top.forEach((node, row) => (node.kind = row < 100 ? 'user' : 'repo'));
  const { top } = boundSummary(whole, 4096).pageRank;
  const rows = top.length / 2;
  expect(rows).toBeGreaterThan(10);
  expect(top).toEqual([
    ...whole.pageRank.top.slice(0, rows),
    ...whole.pageRank.top.slice(100, 100 + rows),
  ]);
});

test('distances keep their figures while their rows are cut', () => {
  const figures = { origins: 1, reached: 500, farthest: 499, weighted: false };
  const top = Array.from({ length: 100 }, (_, row) => ({
    id: `n${row}`,
    distance: 499 - row,
    origin: 'a',
    parent: `n${row + 1}`,
  }));
  const bounded = boundSummary({ ...summary(1), distances: { ...figures, top } }, 2048);
  const rows = bounded.distances.top.length;
  expect(rows).toBeGreaterThan(5);
  expect(bounded).toMatchObject({
    truncated: true,
    distances: { ...figures, top: top.slice(0, rows) },
  });
});

test('any summary fits, stays valid, keeps its ids whole and says when it is cut', () => {
  const length = fc.constantFrom(0, 10, 2000);
  const bound = (rows, idLength, thresholds, uriLength, maxBytes) => {
    const whole = summary(rows, (row) => `${row}${'é'.repeat(idLength)}`);
    const grouping = {
      count: rows,
      top: whole.pageRank.top.map(({ id }) => ({ component: id, size: 1, leader: id })),
    };
    whole.components = {
      ...grouping,
      rounds: 1,
      thresholds: Array(thresholds).fill({ threshold: 1, ...grouping }),
    };
    whole.output.uri = '語'.repeat(uriLength);
    const bounded = boundSummary(whole, maxBytes);
    expect(Buffer.byteLength(JSON.stringify(bounded))).toBeLessThanOrEqual(maxBytes);
    expect(statusSummarySchema.parse(bounded).graph).toEqual(whole.graph);
    const top = bounded.pageRank?.top ?? [];
    expect(top).toEqual(whole.pageRank.top.slice(0, top.length));
    if (!bounded.truncated) expect(bounded).toEqual(whole);
  };
  fc.assert(
    fc.property(fc.nat(100), length, fc.nat(32), length, fc.constantFrom(4096, 65_536), bound),
    { seed: 1, numRuns: 30 },
  );
});
