// Many answers are right, so this checks what every one must satisfy, and works out its figures.
import { falling, hopsFrom, total } from '../support/naive.ts';
import { expect, keyIn, keyOf, near } from '../support/rows.ts';

export const settings = ({ pick, below }) => ({
  resolution: pick([1, 1, 0, 0.5, 2]),
  seed: below(3),
});

/** Each node's neighbours with the weight to each. A loop has twice its weight. */
function undirected({ nodes }, { edges }) {
  const weighted = edges.weight !== undefined || edges.duplicates === 'count';
  const directed = edges.directed !== false && !edges.bipartite;
  const weight = (a, b) => {
    if (a === b) return 2 * a.out.get(a);
    return weighted && directed ? (a.out.get(b) ?? 0) + (a.in.get(b) ?? 0) : (a.out.get(b) ?? 1);
  };
  const around = (a) => new Map([...a.out.keys(), ...a.in.keys()].map((b) => [b, weight(a, b)]));
  return new Map(nodes.map((node) => [node, around(node)]));
}

export function check({ table, summary }, graph, job) {
  const { resolution = 1 } = job.analyses.communities;
  const rows = table('communities');
  expect(rows.map(keyOf)).toEqual(graph.kindByKind(graph.nodes).map(keyOf));
  const labels = new Map(rows.map((row) => [keyOf(row), keyIn(row, 'community')]));
  const groups = Map.groupBy(graph.nodes, (node) => labels.get(keyOf(node)));
  const links = undirected(graph, job);
  const arcsOf = (members) =>
    members.flatMap((a) => [...links.get(a)].map(([b, weight]) => ({ a, b, weight })));
  const weightOf = (arcs) => total(arcs.map(({ weight }) => weight));
  const all = weightOf(arcsOf(graph.nodes));
  const scoreOf = (members) => {
    const arcs = arcsOf(members);
    const inside = weightOf(arcs.filter(({ b }) => members.includes(b)));
    return all && inside / all - resolution * (weightOf(arcs) / all) ** 2;
  };

  const sizes = falling([...groups], ([, { length }]) => length).map(([label, members]) => {
    expect(label).toBe(keyOf(members[0]));
    const within = (node) => members.filter((other) => links.get(node).has(other));
    expect(hopsFrom(members[0], within).size).toBe(members.length);
    const arcs = arcsOf(members);
    const cut = weightOf(arcs.filter(({ b }) => !members.includes(b)));
    const edges = arcs.filter(({ a, b }) => members.indexOf(b) >= members.indexOf(a)).length;
    const conductance = cut && cut / Math.min(weightOf(arcs), all - weightOf(arcs));
    const kinds = Object.values(job.edges.bipartite ?? {});
    const byKind = kinds.map((kind) => members.filter((node) => node.kind === kind).length);
    const leader = keyOf(falling(members, (node) => node.in.size)[0]);
    return [label, members.length, leader, edges, near(conductance, 9), ...byKind];
  });
  const written = table('community_sizes').map((row) => [
    keyIn(row, 'community'),
    +row.size,
    keyIn(row, 'leader'),
    +row.edges,
    +row.conductance,
    ...Object.values(job.edges.bipartite ?? {}).map((kind) => +row[`size_${kind}`]),
  ]);
  expect(written).toEqual(sizes);
  const modularity = total([...groups.values()].map(scoreOf));
  expect(summary.communities).toMatchObject({
    count: groups.size,
    modularity: near(modularity, 9),
  });
  const plain = Math.max(scoreOf(graph.nodes), total(graph.nodes.map((node) => scoreOf([node]))));
  expect(modularity).toBeGreaterThanOrEqual(plain - 1e-9);
}
