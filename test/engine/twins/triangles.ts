import { total } from '../support/naive.ts';
import { expect, expectRanking, near, writtenIn } from '../support/rows.ts';

export const settings = () => ({});

/** Every ordered pair of two of a node's neighbours. */
function pairsAround(node) {
  const around = [...new Set([...node.in.keys(), ...node.out.keys()])].filter((n) => n !== node);
  return around.flatMap((a) => around.filter((b) => b !== a).map((b) => [a, b]));
}

const trianglesAt = (node) =>
  pairsAround(node).filter(([a, b]) => a.out.has(b) || b.out.has(a)).length / 2;

function clusteringAt(node) {
  const pairs = pairsAround(node);
  return pairs.filter(([a, b]) => a.out.has(b)).length / (pairs.length || 1);
}

export function check({ table, summary }, graph, job) {
  const [rows, { nodes }] = [table('triangles'), graph];
  const [counts, clustering] = [nodes.map(trianglesAt), nodes.map(clusteringAt)];
  expect(nodes.map(writtenIn(rows, 'triangles'))).toEqual(counts);
  expect(nodes.map(writtenIn(rows, 'clustering'))).toEqual(clustering);
  expectRanking(rows, graph, writtenIn(rows, 'triangles'), job);
  expect(summary.triangles).toMatchObject({
    total: total(counts) / 3,
    averageClustering: near(total(clustering) / nodes.length),
  });
}
