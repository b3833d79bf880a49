import { describe, expect, test } from '@jest/globals';
import { describeWithSharedData } from '../support/shared-data.ts';
import { answerIn, expectNaiveAnswer } from './support/compare.ts';
import { arrows, runJob } from './support/job.ts';
import { read } from './support/published.ts';
import { cycleChain, hub, path, range, scattered, stepsOf, textOf } from './support/shapes.ts';

/** The result, which must be the same whether or not one executor can finish alone. */
async function runEachWay(job, spareBytes = 1) {
  const alone = await runJob(job, 1);
  expect(answerIn(await runJob(job, 4))).toEqual(answerIn(alone));
  expect(answerIn(await runJob(job, 4, { spareBytes }))).toEqual(answerIn(alone));
  return alone;
}

const byNumber = (rows) => rows.toSorted((a, b) => a.id - b.id);

describe('faults that other engines have shipped', () => {
  test.each([
    ['loops merge nothing', '0>1 1>0 2>0 3>1 0>0 1>1 2>2 3>3 4>4', '0 0 2 3 4'],
    ['cycles may span partitions', '1>2 2>1 2>3 3>4 4>3', '1 1 3 3'],
  ])('in strong components, %s', async (_, graph, labels) => {
    const job = { edges: { text: arrows(graph) }, analyses: { strongComponents: {} } };
    const rows = (await runEachWay(job)).table('strong_components');
    expect(rows.map(({ component }) => component).join(' ')).toBe(labels);
  });

  test('a cycle of a thousand nodes is one strong component', async () => {
    const text = textOf(scattered([...path(1000), [999, 0]]));
    const { summary } = await runJob({ edges: { text }, analyses: { strongComponents: {} } });
    expect(summary.strongComponents).toMatchObject({ count: 1, top: [{ size: 1000 }] });
  });

  test.each([
    ['are not degrees', '1>2 2>3 3>1 3>4 4>5', '2 2 2 1 1'],
    ['count opposite edges once, and no loop', '1>2 2>1 2>3 3>2 3>1 1>3 1>1', '2 2 2'],
    ['are 0 for a node with only a loop', '1>1 2>3 3>3', '0 1 1'],
  ])('cores %s', async (_, graph, cores) => {
    const { table } = await runEachWay({ edges: { text: arrows(graph) }, analyses: { cores: {} } });
    expect(
      byNumber(table('cores'))
        .map(({ core }) => core)
        .join(' '),
    ).toBe(cores);
  });
});

describe('a hard shape', () => {
  const analyses = { strongComponents: {}, cores: {} };

  test.each([
    ['path', path(6000), 6000, 1],
    ['chain of cycles', cycleChain(2000), 2000, 2],
    ['hub', hub(6000), 3001, 1],
  ])('takes a few steps if it fits one executor: %s', async (_, rows, count, maxCore) => {
    const result = await runJob({ edges: { text: textOf(scattered(rows)) }, analyses }, 4);
    expect(result.summary).toMatchObject({ strongComponents: { count }, cores: { maxCore } });
    for (const name of Object.keys(analyses)) {
      expect(stepsOf(result, name)).toBeGreaterThan(0);
      expect(stepsOf(result, name)).toBeLessThanOrEqual(8);
    }
  });

  test('takes no step for each hop if it does not fit, but its ids are in order', async () => {
    const job = {
      edges: { text: textOf([...cycleChain(2000), ...path(12_000).slice(6000)]) },
      analyses,
    };
    const result = await runJob(job, 4, { spareBytes: 10_000 });
    expect(result.summary.strongComponents.count).toBe(8000);
    expect(result.summary.cores).toMatchObject({ maxCore: 2, innermost: 6000 });
    expect(stepsOf(result, 'strongComponents')).toBeLessThanOrEqual(200);
    expect(stepsOf(result, 'cores')).toBeLessThanOrEqual(16);
  });

  test('is handed over halfway, once the rest fits', async () => {
    const leaves = range(200).map((i) => [0, 150 + i]);
    const rows = scattered([...cycleChain(20), ...path(150).slice(59), ...leaves]);
    const job = { edges: { text: textOf(rows) }, analyses };
    const [some, none] = [
      await runJob(job, 3, { spareBytes: 9000 }),
      await runJob(job, 3, { spareBytes: 1 }),
    ];
    expectNaiveAnswer(some, { job, rows });
    expect(answerIn(none)).toEqual(answerIn(some));
    for (const name of Object.keys(analyses)) {
      expect(stepsOf(some, name)).toBeGreaterThan(8);
      expect(stepsOf(some, name)).toBeLessThan(stepsOf(none, name));
    }
  });
});

describeWithSharedData('published figures', () => {
  test.each([
    ['email-Eu-core', 203, 803, 34],
    ['polblogs', 422, 793, 36],
  ])(
    'of %s: %i strong components, the largest of %i, and a %i-core',
    async (name, count, size, maxCore) => {
      const edges = { text: read(`graphs/${name}.edges`) };
      const { summary } = await runEachWay(
        { edges, analyses: { strongComponents: {}, cores: {} } },
        20_000,
      );
      expect([summary.strongComponents.count, summary.strongComponents.top[0].size]).toEqual([
        count,
        size,
      ]);
      expect(summary.cores.maxCore).toBe(maxCore);
    },
  );
});
