// Label propagation, triangles, similar nodes and HITS: small cases that other engines got wrong,
// awkward shapes, and published answers.
import { describe, expect, test } from '@jest/globals';
import { cut } from '../../executor/compute/alike/followers.ts';
import { PROCESS_BYTES } from '../../executor/load/footprint.ts';
import { capacityOf } from '../../executor/run/memory.ts';
import { describeWithSharedData } from '../support/shared-data.ts';
import { expectNaiveAnswer } from './support/compare.ts';
import { arrows, byId, execute, planWith, prepare, runJob } from './support/job.ts';
import { graphOf, linesOf, read } from './support/published.ts';
import { seeded } from './support/random.ts';
import { range, textOf } from './support/shapes.ts';

/** `1-2` is undirected, and `1>2` directed. */
function run(graph, analyses, { executors = 2, sizes, ...edges } = {}) {
  const text = arrows(graph.replaceAll('-', '>'));
  return runJob(
    { edges: { text, directed: !graph.includes('-'), ...edges }, analyses },
    executors,
    sizes,
  );
}

const column = (rows, name) => Object.values(byId(rows, name)).map(Number);
const closeTo = (numbers, digits = 8) => numbers.map((value) => expect.closeTo(value, digits));
const generate = (count, edgesOf) =>
  Array.from({ length: count }, (_, i) => edgesOf(i + 1)).join(' ');

describe('label propagation', () => {
  test.each([
    ['a triangle after one round', '1-2 2-3 3-1', 1, [2, 1, 1], { changed: 3 }],
    ['a triangle settles', '1-2 2-3 3-1', 10, [1, 1, 1], { converged: true, iterations: 3 }],
    ['a star alternates', '1-2 1-3 1-4', 9, [2, 1, 1, 1], { converged: false, changed: 4 }],
    ['and back', '1-2 1-3 1-4', 10, [1, 2, 2, 2], { converged: false, iterations: 10 }],
    ['a neighbour linked both ways votes twice', '1>2 2>3 3>2', 1, [2, 3, 2], {}],
    ['so does a directed loop', '1>2 2>2', 1, [2, 2], { changed: 1 }],
  ])('%s', async (_, graph, iterations, labels, figures) => {
    const { table, summary } = await run(graph, { labelPropagation: { iterations } });
    expect(column(table('label_propagation'), 'community')).toEqual(labels);
    expect(summary.labelPropagation).toMatchObject(figures);
  });

  test('tells apart communities of two kinds that have one label', async () => {
    const bipartite = { source: 'user', target: 'repo' };
    const { summary } = await run('a>a a>b b>a c>a', { labelPropagation: {} }, { bipartite });
    const sizes = (user, repo) => [
      { kind: 'user', size: user },
      { kind: 'repo', size: repo },
    ];
    expect(summary.labelPropagation.top).toMatchObject([
      { community: 'a', kinds: sizes(3, 0) },
      { community: 'a', kinds: sizes(0, 2) },
    ]);
  });
});

describe('triangles', () => {
  test('one given both ways, with a loop, counts once', async () => {
    const { table, summary } = await run('1>2 2>1 2>3 3>2 1>3 3>1 3>3 3>4', { triangles: {} });
    expect(column(table('triangles'), 'triangles')).toEqual([1, 1, 1, 0]);
    expect(column(table('triangles'), 'clustering')).toEqual([1, 1, 1 / 3, 0]);
    expect(summary.triangles.total).toBe(1);
  });

  test.each([1, 3, 4])('of a clique of four are the same on %i executors', async (executors) => {
    const { table, summary } = await run(
      '1-2 1-3 1-4 2-3 2-4 3-4',
      { triangles: {} },
      { executors },
    );
    expect(column(table('triangles'), 'triangles')).toEqual([3, 3, 3, 3]);
    expect(summary.triangles).toMatchObject({ total: 4, averageClustering: 1 });
  });

  test('of a wheel of a million nodes, which take 376 MiB, are refused 304', () => {
    const { spec } = prepare({ edges: { text: '' }, analyses: { triangles: {} } }, 1).run;
    const size = { rows: 2e6, nodes: 1e6, idBytes: 6e6 };
    const demand = { spec, size, shape: { bothWays: false, weights: 'none' } };
    expect(() => capacityOf(304 * 2 ** 20, demand, 1)).toThrow('does not fit');
    expect(capacityOf(384 * 2 ** 20, demand, 1)).toBe(1);
  });

  test('of a hub joined to a cycle of 10,000', async () => {
    const wheel = generate(10_000, (i) => `0-${i} ${i}-${(i % 10_000) + 1}`);
    const { table } = await run(wheel, { triangles: {} });
    expect(column(table('triangles'), 'triangles')).toEqual([10_000, ...Array(10_000).fill(2)]);
  });
});

describe('similar', () => {
  const SETS = 'A>1 A>2 B>1 B>2 B>3 C>3 C>4';
  const pairsIn = ({ table }) => table('similar').map((row) => [row.id + row.similar, +row.score]);

  test.each([
    ['jaccard', 2 / 3, 1 / 4],
    ['cosine', 2 / Math.sqrt(6), 1 / Math.sqrt(6)],
    ['common', 2, 1],
    ['adamicAdar', 2 / Math.LN2, 1 / Math.LN2],
  ])('by %s', async (measure, ...scores) => {
    const [ab, bc] = closeTo(scores, 14);
    const found = pairsIn(await run(SETS, { similar: { measure } }, { executors: 3 }));
    expect(found).toEqual(Object.entries({ AB: ab, BA: ab, BC: bc, CB: bc }));
  });

  test('a repeated row does not enlarge a set', async () => {
    const result = await run('A>1 A>1 A>2 B>1 B>2', { similar: {} });
    expect(pairsIn(result)).toEqual(Object.entries({ AB: 1, BA: 1 }));
  });

  test('cosines that are equal as fractions tie, and the smaller id wins', async () => {
    const links = `${generate(3, (i) => `A>${i}`)} ${generate(9, (i) => `B>${i}`)} C>1`;
    const [[first, score], [, second]] = pairsIn(
      await run(links, { similar: { measure: 'cosine' } }),
    );
    expect([first, score]).toEqual(['AB', second]);
  });

  test('so do Adamic-Adar sums of the same terms in another order', async () => {
    const links = [4, 3, 2, 2, 3, 4].map((degree, i) => {
      const others = Array.from({ length: degree - 2 }, (_, other) => `x${i}${other}>${i}`);
      return [`A>${i}`, `${i < 3 ? 'B' : 'C'}>${i}`, ...others].join(' ');
    });
    const [[first, score], second] = pairsIn(
      await run(links.join(' '), { similar: { measure: 'adamicAdar' } }),
    );
    expect([first, second]).toEqual(['AB', ['AC', score]]);
  });

  test.each([
    ['one wave', {}],
    ['several', { spareBytes: 50_000 }],
  ])('refuses more rows than fit in memory, in %s', async (_, sizes) => {
    const text = arrows(generate(1600, (i) => `${i}>hub${Math.ceil(i / 400)}`));
    const prepared = prepare({ edges: { text }, analyses: { similar: { topK: 100 } } }, 1);
    await planWith(prepared, sizes);
    const memoryBytes = PROCESS_BYTES + 6 * 1600 + 32 * 159_999;
    await expect(execute(prepared, { memoryBytes })).rejects.toThrow(
      /than the 159,999 that fit.*lower analyses.similar.topK/,
    );
  });

  test("refuses one node whose neighbours' lists would fill the memory, and cuts more", () => {
    const site = { steps: { partition: 0 }, starts: [0, 9], spareBytes: 1e8, freeBytes: 3e8 };
    const piecesOf = (end, entries) => cut(site, [{ first: 0, end, entries, comparisons: 0 }]);
    expect([piecesOf(1, 3e7), piecesOf(2, 4e7)]).toEqual([[1], [1, 2]]);
    expect(() => piecesOf(1, 4e7)).toThrow(/at least 305.2 MiB .*maxNeighbourDegree/);
  });

  test.each(['jaccard', 'adamicAdar'])('long lists by %s are the naive ones', async (measure) => {
    const { below, next } = seeded(1);
    const rows = range(1500).map(() => [`${below(150)}`, `${Math.floor(next() ** 3 * 150)}`]);
    const similar = { measure, topK: 45, excludeLinked: true };
    const job = { edges: { text: textOf(rows) }, analyses: { similar } };
    expectNaiveAnswer(await runJob(job, 2), { job, rows });
  });

  test('refuses a giant hub, and advises a bound that works', async () => {
    const star = `${generate(150_000, (i) => `${i}>0`)} 1>3 2>3`;
    await expect(run(star, { similar: {} }, { executors: 1 })).rejects.toThrow(
      /22,500,000,004 comparisons.* set analyses.similar.maxNeighbourDegree to 100000 or less, or run 2 executors/,
    );
    const bounded = await run(star, { similar: { maxNeighbourDegree: 100_000 } }, { executors: 1 });
    expect(pairsIn(bounded)).toEqual(Object.entries({ 12: 1 / 3, 21: 1 / 3 }));
    expect(bounded.summary.similar).toMatchObject({
      exact: false,
      ignoredNeighbours: 1,
      comparisons: 4,
    });
  });
});

describe('HITS', () => {
  const GOLDEN = (Math.sqrt(5) - 1) / 2;
  const [most, rest] = [GOLDEN, 1 - GOLDEN];

  test.each([
    ['hubs are not authorities', '1>3 1>4 2>3', [most, rest, 0, 0], [0, 0, most, rest]],
    ['twins score alike', '1>3 2>3', [0.5, 0.5, 0], [0, 0, 1]],
    ['equal in-degrees are not convergence', '1>2 1>3 2>1', [1, 0, 0], [0, 0.5, 0.5]],
    ['huge weights', '1>3:1e200 2>3:3e200', [0.25, 0.75, 0], [0, 0, 1]],
    ['weights of 0', '1>2:0', [0.5, 0.5], [0.5, 0.5]],
  ])('%s', async (_, graph, hubs, authorities) => {
    const { table } = await run(graph, { hits: {} }, graph.includes(':') ? { weight: 3 } : {});
    expect(column(table('hits'), 'hub')).toEqual(closeTo(hubs));
    expect(column(table('hits'), 'authority')).toEqual(closeTo(authorities));
  });

  test('says that the sources of a two-kind graph are not ranked as hubs', async () => {
    const bipartite = { source: 'user', target: 'repo' };
    const { summary } = await run('a>x b>x b>y', { hits: {} }, { bipartite, directed: undefined });
    expect(summary.warnings).toEqual([expect.stringMatching(/0 for every user.*sort .* by hub/)]);
  });

  test.each([1, 0.85])('warns if nothing has weight, at a damping of %d', async (damping) => {
    const { summary } = await run('1>2:0', { hits: { damping } }, { weight: 3 });
    expect(summary.warnings).toContainEqual(expect.stringMatching(/HITS gave all nodes equal/));
  });

  test('refuses weights that would overflow', async () => {
    await expect(run('1>2:1e300', { hits: {} }, { weight: 3 })).rejects.toThrow(
      'rescale edges.weight',
    );
  });
});

test.each([
  ['a hub', (i) => `0>${i}`],
  ['a path', (i) => `${i}>${i + 1}`],
  ['a chain of cycles', (i) => `${i}>${i + 1}${i % 3 ? '' : ` ${i}>${i - 2}`}`],
])('%s takes no more steps when it is a hundred times the size', async (_, edgesOf) => {
  const analyses = {
    labelPropagation: { iterations: 1 },
    triangles: {},
    similar: {},
    hits: { maxIterations: 1 },
  };
  const steps = async (size) => {
    const { store } = await run(generate(size, edgesOf), analyses);
    return [...store.created.keys()].filter((key) => key.includes('step-')).length;
  };
  const few = await steps(30);
  expect(few).toBeGreaterThan(0);
  expect(await steps(3000)).toBe(few);
});

describeWithSharedData('published answers', () => {
  function runOn(path, analyses) {
    const { edges, nodes } = graphOf(`graphalytics/${path}`);
    return runJob({ edges: { ...edges, directed: /\bdir/.test(path) }, nodes, analyses }, 3);
  }

  test.each([
    ['example/example-directed', 'example/example-directed-CDLP', 2],
    ['example/example-undirected', 'example/example-undirected-CDLP', 2],
    ['cdlp/dir-input', 'cdlp/dir-output', 5],
    ['cdlp/undir-input', 'cdlp/undir-output', 5],
  ])("Graphalytics' labels of %s", async (graph, answer, iterations) => {
    const { table } = await runOn(graph, { labelPropagation: { iterations } });
    expect(table('label_propagation').map(Object.values)).toEqual(
      linesOf(`graphalytics/${answer}`),
    );
  });

  test.each([
    ['example/example-directed', 'example/example-directed-LCC'],
    ['example/example-undirected', 'example/example-undirected-LCC'],
    ['lcc/dir-input', 'lcc/dir-output'],
    ['lcc/undir-input', 'lcc/undir-output'],
  ])("Graphalytics' clustering of %s", async (graph, answer) => {
    const { table } = await runOn(graph, { triangles: {} });
    const expected = linesOf(`graphalytics/${answer}`).map(([, value]) => +value);
    expect(column(table('triangles'), 'clustering')).toEqual(closeTo(expected, 6));
  });

  test("SNAP's triangles and clustering of email-Eu-core", async () => {
    const text = read('graphs/email-Eu-core.edges');
    const count = async (directed) =>
      (
        await runJob({ edges: { text, directed }, analyses: { triangles: {} } }, 3, {
          spareBytes: 50_000,
        })
      ).summary.triangles;
    expect(await count(false)).toMatchObject({
      total: 105_461,
      averageClustering: expect.closeTo(0.3994, 4),
    });
    expect((await count(true)).total).toBe(105_461);
  });

  test("birankr's damped HITS of a two-kind graph", async () => {
    const bipartite = { source: 'top', target: 'bottom' };
    const edges = {
      text: read('real/birank_net_3.csv'),
      header: true,
      weight: 'weight',
      bipartite,
    };
    const rows = (await runJob({ edges, analyses: { hits: { damping: 0.85 } } })).table('hits');
    const published = linesOf('real/birank_net_3_ranking.csv')
      .slice(1)
      .map(([line]) => line.split(','));
    const found = published.map(([id, side]) => {
      const { hub, authority } = rows.find((row) => row.id === id && row.kind === side);
      return Number(side === 'top' ? hub : authority);
    });
    const errors = published.map(([, , score], row) => Math.abs(found[row] - score));
    expect(errors.map((error) => error < 1e-4)).toEqual(Array(7).fill(true));
  });
});
