import { describe, expect, test } from '@jest/globals';
import { describeWithSharedData } from '../support/shared-data.ts';
import { answerIn, expectNaiveAnswer } from './support/compare.ts';
import { arrows, byId, runJob } from './support/job.ts';
import { runJobOutsideJest } from './support/outside-jest.ts';
import { graphOf, linesOf, read } from './support/published.ts';
import { seeded } from './support/random.ts';

const textOf = (rows) => rows.map((row) => `${row.join(' ')}\n`).join('');

/** Splitting text is far quicker than parsing CSV, and ids here need no quotes. */
const rowsOf = ({ files }) =>
  Object.keys(files)
    .filter((file) => file.startsWith('distances/'))
    .flatMap((file) => files[file].trimEnd().split('\n').slice(1));

/** Each step of the exchange is one object in every partition's folder. */
const stepsOf = ({ store }) =>
  [...store.created.keys()].filter((uri) => uri.includes('/p000/distances')).length;

/** The rows as `id,distance,origin,parent ...`, which must be the same however the job is run. */
async function search(graph, settings, edges = {}) {
  const weighted = graph.includes(':');
  const job = {
    edges: { text: arrows(graph), ...(weighted && { weight: 3 }), ...edges },
    analyses: { distances: { weighted, ...settings } },
  };
  const alone = await runJob(job, 1);
  expect(answerIn(await runJob(job, 3))).toEqual(answerIn(alone));
  expect(answerIn(await runJob(job, 3, { spareBytes: 1 }))).toEqual(answerIn(alone));
  return rowsOf(alone).join(' ');
}

describe('faults that other engines have shipped', () => {
  test.each([
    ['out', 1, '1,0,1, 2,1,1,1 3,2,1,2'],
    ['in', 1, '1,0,1,'],
    ['out', 2, '2,0,2, 3,1,2,2'],
    ['in', 2, '1,1,2,2 2,0,2,'],
    ['both', 2, '1,1,2,2 2,0,2, 3,1,2,2'],
  ])('direction %s from %i', async (direction, origin, rows) => {
    expect(await search('1>2 2>3', { from: [origin], direction })).toBe(rows);
  });

  test('the least weight wins over the fewest hops, if weights are asked for', async () => {
    const graph = '1>2:1 2>3:1 1>3:5';
    expect(await search(graph, { from: [1] })).toBe('1,0,1, 2,1,1,1 3,2,1,2');
    expect(await search(graph, { from: [1], weighted: false })).toBe('1,0,1, 2,1,1,1 3,1,1,1');
  });

  test('a path of three hops is found', async () => {
    expect(await search('2>1 2>3 4>3', { from: [1] }, { directed: false })).toBe(
      '1,0,1, 2,1,1,1 3,2,1,2 4,3,1,3',
    );
  });
});

describe('origins', () => {
  test('that are unknown are named', async () => {
    await expect(search('1>2', { from: [1, '01', 'zed'] })).rejects.toThrow(
      'analyses.distances.from: the graph has no node "01", "zed"',
    );
  });

  test('each get the nodes nearest to them, and a tie goes to the smaller', async () => {
    expect(await search('9>1 1>5 10>2 2>6 6>5 10>0 0>5', { from: [10, 9, '9'] })).toBe(
      '0,1,10,10 1,1,9,9 2,1,10,10 5,2,9,1 6,2,10,2 9,0,9, 10,0,10,',
    );
  });

  test('stay their own when a smaller one is no distance away', async () => {
    expect(await search('a>b:0 b>c:1', { from: ['a', 'b'] })).toBe('a,0,a, b,0,b, c,1,b,b');
  });

  test('name the node of either kind in a two-kind graph', async () => {
    const { files, summary } = await runJob({
      edges: { text: arrows('1>2 2>1 3>2 3>4'), bipartite: { source: 'user', target: 'repo' } },
      nodes: { text: 'id,kind,name\n1,user,Ann\n2,repo,lib\n', kind: 'kind', label: 'name' },
      analyses: { distances: { from: [1] } },
    });
    const [header] = files['distances/part-00000.csv'].split('\n');
    expect([header, ...rowsOf({ files })]).toEqual([
      'id,distance,origin,parent,kind,label,origin_kind,origin_label,parent_kind,parent_label',
      '1,0,1,,user,Ann,user,Ann,,',
      '2,1,1,1,user,,repo,,repo,',
      '3,2,1,2,user,,user,Ann,repo,lib',
      '1,0,1,,repo,,repo,,,',
      '2,1,1,1,repo,lib,user,Ann,user,Ann',
      '4,3,1,3,repo,,user,Ann,user,',
    ]);
    expect(summary.distances).toMatchObject({ origins: 2, reached: 6, farthest: 3 });
  });
});

describe('among shortest paths', () => {
  test.each([
    ['the smallest origin beats fewer hops', 'a>c:1 c>d:1 b>d:2', ['a', 'b'], 'd,2,a,c'],
    ['fewer hops beat a smaller parent', 'z>a:1 a>d:1 z>d:2', ['z'], 'd,2,z,z'],
    ['the smallest parent wins', '1>10 1>9 10>5 9>5', [1], '5,2,1,9'],
  ])('%s', async (_, graph, from, row) => {
    expect((await search(graph, { from })).split(' ')).toContain(row);
  });

  test('parents lead out of a cycle of zero weights', async () => {
    expect(await search('z>c:1 c>a:0 a>b:0 b>c:0 b>a:0 a>a:0', { from: ['z'] })).toBe(
      'a,1,z,c b,1,z,a c,1,z,z z,0,z,',
    );
  });

  test('parents lead out of a cycle of weights too small to add', async () => {
    const rows = (await search('z>c:1e16 c>a:1 a>b:1 b>c:1 b>a:1', { from: ['z'] })).split(' ');
    expect(
      rows.map((row) => row.split(',')).map(([id, distance, , parent]) => [id, +distance, parent]),
    ).toEqual([
      ['a', 1e16, 'c'],
      ['b', 1e16, 'a'],
      ['c', 1e16, 'z'],
      ['z', 0, ''],
    ]);
  });

  test('a longer path that rounds to the same length does not lend its origin', async () => {
    const rows = (await search('a>m:0.5 b>m:0.25 m>x:1e16', { from: ['a', 'b'] })).split(' ');
    expect(rows.at(-1)).toMatch(/^x,[^,]+,b,m$/);
  });
});

describe('lengths', () => {
  test.each([
    ['a>b b>c c>d', 2, 'a,0,a, b,1,a,a c,2,a,b'],
    ['a>b b>c c>d', 1.5, 'a,0,a, b,1,a,a'],
    ['a>b:1.5 b>c:1 c>d:0 d>e:0.25', 2.5, 'a,0,a, b,1.5,a,a c,2.5,a,b d,2.5,a,c'],
    ['a>b:0 b>c:1', 0, 'a,0,a, b,0,a,a'],
  ])('in %s reach a maxDistance of %d and no farther', async (graph, maxDistance, rows) => {
    expect(await search(graph, { from: ['a'], maxDistance })).toBe(rows);
  });

  test('of opposite edges are the shorter one, when both directions count', async () => {
    expect(await search('a>b:5 b>a:2 b>c:1 c>b:4', { from: ['a'], direction: 'both' })).toBe(
      'a,0,a, b,2,a,a c,3,a,b',
    );
  });

  test.each([
    ['merge', 10],
    ['min', 2],
    ['max', 5],
  ])('of repeated edges follow duplicates: %s', async (duplicates, length) => {
    expect(
      await search('a>b:3 b>a:2 a>b:5', { from: ['a'] }, { duplicates, directed: false }),
    ).toBe(`a,0,a, b,${length},a,a`);
  });

  test('that overflow are refused, naming the node', async () => {
    await expect(search('a>b:1e308 b>c:1e308', { from: ['a'] })).rejects.toThrow(/"c"/);
  });

  test('that overflow do no harm off the shortest paths, or beyond maxDistance', async () => {
    const reached = async (...args) => (await search(...args)).split(' ').map((row) => row[0]);
    expect(await reached('a>b:1e308 b>c:1e308 a>c:1', { from: ['a'] })).toEqual(['a', 'b', 'c']);
    expect(await reached('a>b:1e308 b>c:1e308', { from: ['a'], maxDistance: 1.5e308 })).toEqual([
      'a',
      'b',
    ]);
  });
});

describe('depth', () => {
  test('costs no step for each hop beside a large part that is never reached', async () => {
    const ids = seeded(1).shuffle(Array.from({ length: 3000 }, (_, i) => String(i)));
    const rows = ids.slice(1).map((id, i) => [ids[i < 399 ? i : 400], id, 1]);
    const job = {
      edges: { text: textOf(rows), weight: 3 },
      analyses: { distances: { from: [ids[0]], weighted: true } },
    };
    const result = await runJob(job, 3, { spareBytes: 40_000, checkpointWork: 0 });
    expect(result.summary.distances).toMatchObject({ reached: 400, farthest: 399 });
    expect(stepsOf(result)).toBeLessThanOrEqual(150);
  });

  test('costs no step for each hop of a shuffled path', async () => {
    const ids = seeded(1).shuffle(Array.from({ length: 5000 }, (_, i) => i));
    const text = textOf(ids.slice(1).map((id, i) => [ids[i], id]));
    const result = await runJob(
      { edges: { text }, analyses: { distances: { from: [ids[0]] } } },
      4,
    );
    const expected = ids.map((id, i) => [id, i, ids[0], ids[i - 1]]).sort((a, b) => a[0] - b[0]);
    expect(rowsOf(result)).toEqual(expected.map((row) => row.join()));
    expect(stepsOf(result)).toBeGreaterThan(0);
    expect(stepsOf(result)).toBeLessThanOrEqual(60);
  });

  test.each([false, true])(
    'gives the same bytes when the remainder fits no one executor (weighted: %s)',
    async (weighted) => {
      const { below, shuffle } = seeded(2);
      const ids = shuffle(Array.from({ length: 450 }, (_, i) => String(i)));
      // A ladder with zero weights, so that there are many ties.
      const rows = ids.slice(2).flatMap((id, i) => [
        [ids[i], id, below(3)],
        [ids[i + 1], id, below(3)],
      ]);
      const job = {
        edges: { text: textOf(rows), weight: 3 },
        analyses: { distances: { from: [ids[0], ids[40]], direction: 'both', weighted } },
      };
      const [roomy, cramped] = [await runJob(job, 3), await runJob(job, 3, { spareBytes: 120 })];
      expect(stepsOf(cramped)).toBeGreaterThan(2 * stepsOf(roomy));
      expect(answerIn(cramped)).toEqual(answerIn(roomy));
      expectNaiveAnswer(cramped, { job, rows });
    },
  );
});

/** Dijkstra with a bucket for each whole distance, which for lengths of 1 is breadth-first search. */
function dijkstra(arcs, origin) {
  const out = [];
  for (const arc of arcs) (out[arc[0]] ??= []).push(arc);
  const [distances, buckets] = [[], [[origin]]];
  for (let distance = 0; distance < buckets.length; distance++) {
    for (const node of buckets[distance] ?? []) {
      if (distances[node] !== undefined) continue;
      distances[node] = distance;
      for (const [, next, length] of out[node] ?? [])
        (buckets[distance + length] ??= []).push(next);
    }
  }
  return distances;
}

/** The rows hold Dijkstra's distances, and each parent is one arc nearer. Returns their total. */
function expectShortestPaths(result, arcs, origin) {
  const distances = dijkstra(arcs, origin);
  const rows = rowsOf(result).map((row) => row.split(',').map(Number));
  expect(rows.length).toBe(distances.filter(() => true).length);
  expect(
    rows.find(([id, distance, from]) => distances[id] !== distance || from !== origin),
  ).toBeUndefined();
  const parents = [];
  for (const [id, , , parent] of rows) parents[id] = parent;
  const led = [];
  for (const [u, v, length] of arcs)
    led[v] ||= parents[v] === u && distances[u] + length === distances[v];
  expect(rows.find(([id]) => id !== origin && !led[id])).toBeUndefined();
  return rows.reduce((sum, [, distance]) => sum + distance, 0);
}

describeWithSharedData('published distances', () => {
  test.each([
    ['graphalytics/example/example-directed', 'graphalytics/example/example-directed-BFS', 1],
    ['graphalytics/example/example-undirected', 'graphalytics/example/example-undirected-BFS', 2],
    ['graphalytics/example/example-directed', 'graphalytics/example/example-directed-SSSP', 1],
    ['graphalytics/example/example-undirected', 'graphalytics/example/example-undirected-SSSP', 2],
    ['graphalytics/bfs/dir-input', 'graphalytics/bfs/dir-output', 1],
    ['graphalytics/bfs/undir-input', 'graphalytics/bfs/undir-output', 1],
    ['graphalytics/sssp/dir-input', 'graphalytics/sssp/dir-output', 1],
    ['graphalytics/sssp/undir-input', 'graphalytics/sssp/undir-output', 1],
    ['real/p2p-31.e.gz', 'real/p2p-31-BFS', 6],
    ['real/p2p-31.e.gz', 'real/p2p-31-BFS-directed', 6],
  ])('of %s are %s', async (graph, answer, origin) => {
    const [weighted, directed] = [/sssp/i.test(answer), /\bdir/.test(answer)];
    const { edges, nodes } = graphOf(graph);
    const job = {
      edges: { ...edges, directed, ...(weighted && { weight: 3 }) },
      nodes,
      analyses: { distances: { from: [origin], weighted } },
    };
    const found = byId((await runJob(job, 3)).table('distances'), 'distance');
    const expected = linesOf(answer).filter(
      ([, text]) => !['9223372036854775807', 'Infinity'].includes(text),
    );
    expect(Object.keys(found).length).toBe(expected.length);
    expect(
      expected.filter(([id, distance]) => !(Math.abs(found[id] - distance) <= 1e-9 * distance)),
    ).toEqual([]);
  });

  test("of Bremen's roads take the least of repeated weights", async () => {
    const path = 'graphs/road-bremen.wedges.gz';
    const edges = { text: read(path), weight: 3, duplicates: 'min' };
    const result = await runJob(
      { edges, analyses: { distances: { from: [0], weighted: true } } },
      3,
    );
    expect(result.summary.distances).toMatchObject({ reached: 33_284, farthest: 33_202 });
    const arcs = linesOf(path).map((line) => line.map(Number));
    expect(expectShortestPaths(result, arcs, 0)).toBe(318_849_187);
  });

  test("of New York's roads take at most 60 steps on 8 executors", () => {
    const path = 'graphs/road-NY.edges.gz';
    const edges = { text: read(path), directed: false };
    const result = runJobOutsideJest({ edges, analyses: { distances: { from: ['1'] } } }, 8);
    expect(result.summary.distances).toMatchObject({ reached: 264_346, farthest: 619 });
    expect(stepsOf(result)).toBeGreaterThan(0);
    expect(stepsOf(result)).toBeLessThanOrEqual(60);
    const arcs = linesOf(path).flatMap(([a, b]) => [
      [+a, +b, 1],
      [+b, +a, 1],
    ]);
    expect(expectShortestPaths(result, arcs, 1)).toBe(90_771_609);
  });
});
