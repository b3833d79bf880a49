import { falling, hopsFrom } from '../support/naive.ts';
import { expect, keyIn, keyOf, near } from '../support/rows.ts';

export const aboutTheRun = ['rounds'];

export function settings({ pick }, { weighted, bipartite }) {
  const similarity = pick([weighted && 'weight', !bipartite && 'jaccard', false]);
  const thresholds = similarity === 'weight' ? [3, 1, 2.5] : [0.25, 0, 0.1, 0.5];
  return { ...(similarity && { similarity, thresholds }), density: pick([true, undefined]) };
}

/** Each component's members in id order, the components by their smallest member. */
function naiveComponents({ nodes }, similarity, threshold) {
  const around = (node) =>
    new Set([...node.out.keys(), ...node.in.keys()].filter((n) => n !== node));
  const similar = (a, b) => {
    if (similarity !== 'jaccard') return Math.max(a.out.get(b) ?? 0, b.out.get(a) ?? 0);
    return around(a).intersection(around(b)).size / around(a).union(around(b)).size;
  };
  const joined = (a) => [...around(a)].filter((b) => similar(a, b) >= (threshold ?? 0));
  const components = [];
  for (const node of nodes) {
    if (components.some((members) => members.includes(node))) continue;
    const reached = hopsFrom(node, joined);
    const members = nodes.filter((one) => reached.has(one));
    components.push(Object.assign(members, { edges: members.flatMap(joined).length / 2 }));
  }
  return components;
}

function densityOf(members, { edges: { bipartite } }) {
  const canLink = (a, b) => (bipartite ? a.kind !== b.kind : a !== b);
  const pairs = members.flatMap((a) => members.filter((b) => canLink(a, b))).length / 2;
  return [String(members.edges), pairs > 0 ? near(members.edges / pairs) : ''];
}

export function check({ table, summary }, graph, job) {
  const { similarity, thresholds, density } = job.analyses.components;
  const [members, sizes, counts] = [[], [], []];
  for (const threshold of thresholds?.toSorted((a, b) => a - b) ?? [undefined]) {
    const components = naiveComponents(graph, similarity, threshold);
    const labelOf = (node) => components.find((one) => one.includes(node))[0];
    const text = threshold?.toString();
    for (const node of graph.kindByKind(graph.nodes)) {
      members.push([text, keyOf(node), keyOf(labelOf(node))]);
    }
    for (const one of falling(components, ({ length }) => length)) {
      sizes.push([
        text,
        keyOf(one[0]),
        one.length,
        keyOf(falling(one, (n) => n.in.size)[0]),
        ...(density ? densityOf(one, job) : [undefined, undefined]),
      ]);
    }
    counts.push(components.length);
  }
  expect(table('components').map((r) => [r.threshold, keyOf(r), keyIn(r, 'component')])).toEqual(
    members,
  );
  expect(
    table('component_sizes').map((r) => [
      r.threshold,
      keyIn(r, 'component'),
      +r.size,
      keyIn(r, 'leader'),
      r.edges,
      r.density && +r.density,
    ]),
  ).toEqual(sizes);
  expect((summary.components.thresholds ?? [summary.components]).map(({ count }) => count)).toEqual(
    counts,
  );
}
