import { falling, total } from '../support/naive.ts';
import { expect, keyIn, keyOf } from '../support/rows.ts';

export function settings({ below, chance, pick }) {
  return {
    topK: 1 + below(7),
    measure: pick(['jaccard', 'cosine', 'common', 'adamicAdar']),
    excludeLinked: chance(0.5),
    ...(chance(0.3) && { minScore: pick([0.25, 0.5, 1]) }),
    ...(chance(0.3) && { maxNeighbourDegree: 1 + below(6) }),
  };
}

export function check({ table, summary }, { nodes, kindByKind }, job) {
  const { topK = 10, measure = 'jaccard', excludeLinked, ...bounds } = job.analyses.similar;
  const { minScore = 0, maxNeighbourDegree = Infinity } = bounds;
  const inDegree = (node) => node.in.size - node.in.has(node);
  const targets = new Map(nodes.map((a) => [a, nodes.filter((b) => b !== a && a.out.has(b))]));
  const scoreOf = (one, other) => {
    const [a, b] = [targets.get(one), targets.get(other)];
    const shared = a.filter((node) => b.includes(node) && inDegree(node) <= maxNeighbourDegree);
    const { length } = shared;
    return {
      jaccard: length / (a.length + b.length - length),
      cosine: Math.sqrt(length ** 2 / (a.length * b.length)),
      common: length,
      adamicAdar: total(
        falling(
          shared.map((node) => 1 / Math.log(inDegree(node))),
          Number,
        ),
      ),
    }[measure];
  };
  const expected = kindByKind(nodes).flatMap((node) => {
    const scored = nodes
      .filter((other) => other !== node && !(excludeLinked && node.out.has(other)))
      .map((other) => [other, scoreOf(node, other)])
      .filter(([, score]) => score > 0 && score >= minScore);
    return falling(scored, ([, score]) => score)
      .slice(0, topK)
      .map(([other, score], i) => [keyOf(node), i + 1, keyOf(other), score]);
  });
  expect(
    table('similar').map((row) => [keyOf(row), +row.position, keyIn(row, 'similar'), +row.score]),
  ).toEqual(expected);
  const ignoredNeighbours = nodes.filter((node) => inDegree(node) > maxNeighbourDegree).length;
  expect(summary.similar).toMatchObject({ ignoredNeighbours, exact: ignoredNeighbours === 0 });
}
