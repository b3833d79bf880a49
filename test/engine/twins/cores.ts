import { expect, expectRanking, writtenIn } from '../support/rows.ts';

export const settings = () => ({});

/** By the definition: the k-core is what stays when nodes of under k neighbours keep being removed. */
function naiveCores({ nodes }) {
  const around = (node) => [...new Set([...node.out.keys(), ...node.in.keys()])];
  const [cores, left] = [new Map(), new Set(nodes)];
  for (let k = 0; left.size > 0; k++) {
    const isWeak = (node) => around(node).filter((n) => n !== node && left.has(n)).length < k;
    while ([...left].filter((node) => isWeak(node) && left.delete(node)).length > 0);
    for (const node of left) cores.set(node, k);
  }
  return cores;
}

export function check({ table, summary }, graph, job) {
  const [rows, cores] = [table('cores'), naiveCores(graph)];
  const expected = graph.nodes.map((node) => cores.get(node));
  expect(graph.nodes.map(writtenIn(rows, 'core'))).toEqual(expected);
  expectRanking(rows, graph, (node) => cores.get(node), job);
  const maxCore = Math.max(...expected);
  const innermost = expected.filter((core) => core === maxCore).length;
  expect(summary.cores).toMatchObject({ maxCore, innermost });
}
