import { falling, hopsFrom } from '../support/naive.ts';
import { expect, keyIn, keyOf, writtenIn } from '../support/rows.ts';

export function settings({ below, chance }) {
  return { hops: 1 + below(6), topK: 1 + below(3), excludeFollowed: chance(0.5) };
}

/** `ranking` is all nodes, best first. */
function naiveRecommendations(node, ranking, { hops, topK, excludeFollowed }) {
  const distances = hopsFrom(node, (one) => one.out.keys(), hops);
  const eligible = ranking.filter((one) => distances.get(one) > (excludeFollowed ? 1 : 0));
  return eligible.slice(0, topK).map((one) => ({ node: one, hops: distances.get(one) }));
}

export function check({ table }, graph, job) {
  // PageRank's twin vouches for these scores.
  const scoreOf = writtenIn(table('pagerank'), 'score');
  const ranking = falling(graph.nodes, scoreOf);
  const expected = graph
    .kindByKind(graph.nodes)
    .flatMap((from) =>
      naiveRecommendations(from, ranking, job.analyses.recommendations).map(({ node, hops }, i) => [
        keyOf(from),
        i + 1,
        keyOf(node),
        scoreOf(node),
        hops,
      ]),
    );
  const found = table('recommendations').map((row) => [
    keyOf(row),
    +row.position,
    keyIn(row, 'recommended'),
    +row.score,
    +row.hops,
  ]);
  expect(found).toEqual(expected);
}
