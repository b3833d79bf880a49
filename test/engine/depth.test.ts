// Graphs that cost a step for each hop, since no executor can hold them.
import { describe, expect, test } from '@jest/globals';
import { LIMITS } from '../../api/limits.ts';
import { mix } from '../../executor/columns/hashes.ts';
import { isHopeless, isTry, tooDeep } from '../../executor/compute/depth.ts';
import { execute, planWith, prepare, runJob } from './support/job.ts';
import { path, range, scattered, stepsOf, textOf } from './support/shapes.ts';

const MIB = 2 ** 20;

/** A path whose ids go to and fro between the least and `last`, and so between two executors. */
const zigzag = (nodes, last) => path(nodes).map((row) => row.map((i) => (i % 2 ? last - i : i)));

describe('a long path', () => {
  test.each([
    ['strongComponents', () => zigzag(260_000, 520_000)],
    ['betweenness', () => scattered(path(6000))],
  ])('is refused early by %s, with the memory that would do', async (name, rows) => {
    const job = { edges: { text: textOf(rows()) }, analyses: { [name]: {} } };
    const prepared = prepare(job, 2);
    await planWith(prepared, { spareBytes: 1000 });
    const { message } = await execute(prepared).catch((error) => error);
    expect(message).toMatch(`too deep for ${name} on several executors: after 51`);
    expect(stepsOf(prepared, name)).toBeLessThan(1.3 * LIMITS.slowSearchDepth);
    const [, more] = /give each executor (\d+) MiB more memory, or set executors.count to 1$/.exec(
      message,
    );
    const advised = await runJob(job, 2, { spareBytes: 1000 + (more * MIB) / 3 });
    expect(stepsOf(advised, name)).toBeLessThan(40);
  });
});

describe('a search that ends soon after its pace is first judged', () => {
  const HOPS = LIMITS.slowSearchDepth + 20;

  test('is not refused by distances, however many nodes lie beyond it', async () => {
    // These lead to the origin, and so are never reached.
    const beyond = range(220_000).map((i) => [HOPS + i, 0]);
    const rows = [...zigzag(HOPS, 2 * (HOPS + beyond.length)), ...beyond];
    const job = { edges: { text: textOf(rows) }, analyses: { distances: { from: [0] } } };
    const result = await runJob(job, 2, { spareBytes: 100_000 });
    expect(result.summary.distances).toMatchObject({ reached: HOPS, farthest: HOPS - 1 });
    expect(stepsOf(result, 'distances')).toBeGreaterThan(LIMITS.slowSearchDepth);
  });

  test('is not refused by strongComponents, whose first colour has come to most nodes', async () => {
    const rows = zigzag(2 * HOPS, 10 * HOPS).flatMap((row) => [row, row.toReversed()]);
    const job = { edges: { text: textOf(rows) }, analyses: { strongComponents: {} } };
    const result = await runJob(job, 2, { spareBytes: 1000 });
    expect(result.summary.strongComponents.count).toBe(1);
    expect(stepsOf(result, 'strongComponents')).toBeGreaterThan(LIMITS.slowSearchDepth);
  });

  test('is not refused by strongComponents, if it is the one deep part of a shallow graph', async () => {
    const nodes = range(220_000);
    // Its colour is the first of all, so no other is known to be final while that spreads.
    const head = nodes.reduce((a, b) => (mix(a + 1) < mix(b + 1) ? a : b));
    const chain = [[head, 0], ...zigzag(HOPS, nodes.length)];
    const rows = [...nodes.map((i) => [i, i]), ...chain, ...chain.map(([, to]) => [to, head])];
    const job = { edges: { text: textOf(rows) }, analyses: { strongComponents: {} } };
    const result = await runJob(job, 2, { spareBytes: 1000 });
    expect(result.summary.strongComponents.count).toBe(nodes.length - HOPS);
    expect(stepsOf(result, 'strongComponents')).toBeGreaterThan(LIMITS.slowSearchDepth);
  });
});

describe('a search that does not fit', () => {
  const restOf = (nodes, degree) => ({
    nodes,
    ahead: nodes,
    edges: degree * nodes,
    bytes: 64 * nodes,
  });
  /** The steps after which it is refused, or nothing if it gets to fit. */
  const refusedAt = (nodes, degree, settledAfter) =>
    range(2 * LIMITS.searchDepth).find((hops) => {
      const rest = restOf(nodes - settledAfter(hops), degree);
      if (!isTry(hops) || rest.bytes <= 64 * MIB) return false;
      return isHopeless(hops, settledAfter(hops), rest, 64 * MIB);
    });

  test.each([
    ['a path', 1e7, 2, (hops) => hops, 512],
    ['a grid that 5,000 steps cross', 25e6, 4, (hops) => hops ** 2, undefined],
    ['a dense graph with a thin tail', 1e7, 30, () => 0, 10_000],
    ['a path that is left of a larger graph', 1e9, 2, (hops) => 99e7 + hops, 10_000],
  ])('on %s', (_, nodes, degree, settledAfter, expected) => {
    expect(refusedAt(nodes, degree, settledAfter)).toBe(expected);
  });

  test('is offered to one executor ever more seldom', () => {
    const tries = range(LIMITS.searchDepth + 1).filter((hops) => hops > 0 && isTry(hops));
    expect(tries.slice(0, 3)).toEqual([8, 16, 24]);
    expect(tries.length).toBeLessThan(70);
  });

  test('is not advised more memory than an executor would set aside', () => {
    const { message } = tooDeep({ analysis: 'cores', spareBytes: MIB }, 512, LIMITS.spareBytes + 1);
    expect(message).toMatch(/finish in one; set executors.count to 1$/);
  });
});
