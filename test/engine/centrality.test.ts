import { describe, expect, test } from '@jest/globals';
import { answerIn } from './support/compare.ts';
import { arrows, byId, runJob } from './support/job.ts';
import { hopsFrom, naiveGraph, total } from './support/naive.ts';
import { expectEstimate } from './support/sampled.ts';
import {
  cycleChain,
  diamonds,
  hub,
  path,
  range,
  scattered,
  stepsOf,
  textOf,
} from './support/shapes.ts';

/** The result, which must be the same whether or not each executor can copy the edges. */
async function runEachWay(job) {
  const alone = await runJob(job, 1);
  expect(answerIn(await runJob(job, 3, { spareBytes: 1 }))).toEqual(answerIn(alone));
  return alone;
}

async function scores(name, graph, directed, settings = {}) {
  const { table } = await runEachWay({
    edges: { text: arrows(graph), directed },
    analyses: { [name]: settings },
  });
  return Object.values(byId(table(name), 'score')).map(Number);
}

describe('faults that other engines have shipped', () => {
  test('one sampled leaf gives the centre of a star its true betweenness, and no more', async () => {
    const [centre] = await scores('betweenness', '0>1 0>2 0>3 0>4', false, { samples: 1, seed: 1 });
    expect(centre).toBe(6);
  });

  test.each([6, 1000])('%i samples of six nodes give the exact betweenness', async (samples) => {
    expect(await scores('betweenness', '0>1 0>2 0>3 0>4 0>5', false, { samples })).toEqual([
      10, 0, 0, 0, 0, 0,
    ]);
  });

  test('2^40 paths do not overflow', async () => {
    const job = {
      edges: { text: textOf(diamonds(40)) },
      analyses: { betweenness: { samples: 121 } },
    };
    expect(Number(byId((await runJob(job)).table('betweenness'), 'score')[3])).toBe(351);
  });

  test('harmonic centrality counts the hops that lead to a node', async () => {
    expect(await scores('harmonic', '0>1 1>2 2>1', true)).toEqual([0, 2, 1.5]);
  });

  test('harmonic centrality does not favour a small component', async () => {
    expect(await scores('harmonic', '1>2 1>3 4>5', false)).toEqual([2, 1.5, 1.5, 1, 1]);
  });
});

describe('more paths than a float can count', () => {
  /** Brandes's method in whole numbers of any size. */
  function addedBy(origin) {
    const hops = hopsFrom(origin, ({ out }) => out.keys());
    const next = (node, side, by) =>
      [...node[side].keys()].filter((one) => hops.get(one) === hops.get(node) + by);
    const [paths, shares] = [new Map(), new Map()];
    for (const node of hops.keys()) {
      paths.set(node, next(node, 'in', -1).reduce((sum, one) => sum + paths.get(one), 0n) || 1n);
    }
    for (const node of [...hops.keys()].reverse()) {
      const part = (one) => Number((paths.get(node) << 64n) / paths.get(one)) / 2 ** 64;
      shares.set(node, total(next(node, 'out', 1).map((one) => part(one) * (1 + shares.get(one)))));
    }
    return shares;
  }

  /** Three routes of one length, with 4^layers paths, half as many and one. Most nodes lead to all. */
  function routes(layers) {
    const route = (name, widthAt) => {
      const layer = (i) =>
        i < 0
          ? ['start']
          : i === layers
            ? ['end']
            : range(widthAt(i)).map((j) => `${name}${i}.${j}`);
      return range(layers + 1).flatMap((i) =>
        layer(i - 1).flatMap((a) => layer(i).map((b) => [a, b])),
      );
    };
    const fans = range(10 * layers).map((i) => [`fan${i}`, 'start']);
    return [
      ...route('a', () => 4),
      ...route('b', (i) => (i ? 4 : 2)),
      ...route('c', () => 1),
      ...fans,
      ['end', 'last'],
    ];
  }

  test.each([
    [128, runEachWay],
    [540, (job) => runJob(job, 1)],
  ])('are shared out rightly over %i layers', async (layers, run) => {
    const rows = routes(layers);
    const job = { edges: { text: textOf(rows) }, analyses: { betweenness: { samples: 3 } } };
    const result = await run(job);
    expect(Number(byId(result.table('betweenness'), 'score').start)).toBeGreaterThan(0);
    expectEstimate('betweenness', addedBy, result, naiveGraph({ job, rows }), job);
  });
});

describe('a hard shape', () => {
  const analyses = { betweenness: {}, harmonic: {} };

  test.each([
    ['path', path(1500)],
    ['chain of cycles', cycleChain(500)],
    ['hub', hub(1500)],
  ])('takes a few steps if each executor can copy it: %s', async (_, rows) => {
    const result = await runJob({ edges: { text: textOf(scattered(rows)) }, analyses }, 3);
    for (const name of Object.keys(analyses)) {
      expect(result.summary[name]).toMatchObject({ samples: 64, exact: false });
      expect(stepsOf(result, name)).toBeGreaterThan(0);
      expect(stepsOf(result, name)).toBeLessThanOrEqual(26);
    }
  });

  test('is refused before its first search if the work is huge, with the most samples allowed', async () => {
    const job = {
      edges: { text: textOf(path(200_000)), directed: false },
      analyses: { betweenness: { samples: 1e6 } },
    };
    await expect(runJob(job, 1)).rejects.toThrow(
      /analyses\.betweenness\.samples: 200,000 searches .* set samples to at most 166667$/,
    );
  });
});
