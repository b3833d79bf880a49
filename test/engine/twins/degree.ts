import { expect, expectRanking, keyOf } from '../support/rows.ts';

export const settings = () => ({});

export function check({ table }, graph, job) {
  const rows = table('degree');
  expectRanking(rows, graph, (node) => node.in.size, job);
  const degrees = graph.nodes.map((node) => [keyOf(node), node.in.size, node.out.size]);
  expect(rows.map((row) => [keyOf(row), +row.in_degree, +row.out_degree]).sort()).toEqual(
    degrees.sort(),
  );
}
