import { total } from '../support/naive.ts';
import { expect, expectRanking, near, writtenIn } from '../support/rows.ts';

export const settings = ({ below, pick }) => ({
  tolerance: pick([1e-9, 0.003]),
  maxIterations: 1 + below(8),
  damping: pick([undefined, undefined, 0.85]),
});

export function check({ table, summary }, graph, job) {
  const { tolerance = 1e-9, maxIterations = 200, damping = 1 } = job.analyses.hits;
  const [rows, { nodes }, { bipartite }] = [table('hits'), graph, job.edges];
  const normalised = (scoreOf) => {
    const all = total(nodes.map(scoreOf));
    return new Map(nodes.map((node) => [node, scoreOf(node) / all]));
  };
  const even = (side) => normalised((node) => +(!bipartite || node.kind === bipartite[side]));
  const summed = (scores, side, shares) =>
    normalised((node) => {
      const terms = [...node[side]].map(([far, weight]) => scores.get(far) * weight);
      return damping * total(terms) + (1 - damping) * shares.get(node);
    });
  let [hub, authority, iterations, residual] = [even('source'), even('target'), 0, 0];
  const weighs = nodes.some((node) => total(node.out.values()) > 0);
  while (weighs && iterations < maxIterations && (iterations === 0 || residual > tolerance)) {
    const before = iterations++ === 0 ? new Map() : authority;
    authority = summed(hub, 'in', even('target'));
    hub = summed(authority, 'out', even('source'));
    residual = total(nodes.map((node) => Math.abs(authority.get(node) - (before.get(node) ?? 0))));
  }
  for (const [column, scores] of Object.entries({ authority, hub })) {
    expect(nodes.map(writtenIn(rows, column))).toEqual(nodes.map((node) => near(scores.get(node))));
  }
  expectRanking(rows, graph, writtenIn(rows, 'authority'), job);
  const converged = residual <= tolerance;
  expect(summary.hits).toMatchObject({ iterations, converged, residual: near(residual) });
  expect(summary.warnings.join().includes('HITS had not converged')).toBe(!converged);
}
