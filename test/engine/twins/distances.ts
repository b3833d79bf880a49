import { falling } from '../support/naive.ts';
import { expect, keyIn, keyOf } from '../support/rows.ts';

export function settings({ below, chance, pick }, { ids, weighted }) {
  return {
    from: Array.from({ length: 1 + below(3) }, () => pick(ids)),
    direction: pick(['out', 'in', 'both']),
    weighted: weighted && chance(0.7),
    ...(chance(0.3) && { maxDistance: pick([0, 1, 2, 3.5]) }),
  };
}

/** Bellman-Ford: offers every arc to `improve` until none improves anything. */
function relax(arcs, improve) {
  while (arcs.filter(improve).length > 0);
}

/** A Map from each reached node to its `distance`, `origin` and `parent`. */
function naiveDistances({ nodes }, { from, direction = 'out', weighted, maxDistance = Infinity }) {
  const sides = direction === 'both' ? ['out', 'in'] : [direction];
  const arcs = nodes.flatMap((u) =>
    sides.flatMap((side) => [...u[side]].map(([v, weight]) => [u, v, weighted ? weight : 1])),
  );
  const origins = nodes.filter(({ id }) => from.map(String).includes(id));
  const distances = new Map(origins.map((node) => [node, 0]));
  const d = (node) => distances.get(node) ?? Infinity;
  relax(
    arcs,
    ([u, v, w]) => d(u) + w < d(v) && d(u) + w <= maxDistance && distances.set(v, d(u) + w),
  );

  // A route is [origin, hops, parent], with nodes by their place in id order. The least one wins.
  const place = new Map(nodes.map((node, i) => [node, i]));
  const routes = new Map(origins.map((node) => [node, [place.get(node), 0]]));
  const isBefore = (a, b) => !b || (a[0] - b[0] || a[1] - b[1] || a[2] - b[2]) < 0;
  const shortest = arcs.filter(
    ([u, v, w]) => distances.has(v) && d(u) + w === d(v) && !origins.includes(v),
  );
  relax(shortest, ([u, v]) => {
    if (!routes.has(u)) return false;
    const [origin, hops] = routes.get(u);
    const route = [origin, hops + 1, place.get(u)];
    return isBefore(route, routes.get(v)) && routes.set(v, route);
  });
  return new Map(
    [...routes].map(([node, [origin, , parent]]) => [
      node,
      { distance: d(node), origin: nodes[origin], parent: nodes[parent] },
    ]),
  );
}

export function check({ table, summary }, graph, job) {
  const paths = naiveDistances(graph, job.analyses.distances);
  const reached = graph.kindByKind(graph.nodes).filter((node) => paths.has(node));
  const distanceOf = (node) => paths.get(node).distance;
  const labelOf = (node) => node?.row?.name ?? '';
  const rows = table('distances');
  expect(
    rows.map((row) => [keyOf(row), +row.distance, keyIn(row, 'origin'), keyIn(row, 'parent')]),
  ).toEqual(
    reached.map((node) => {
      const { distance, origin, parent = { id: '' } } = paths.get(node);
      return [keyOf(node), distance, keyOf(origin), keyOf(parent)];
    }),
  );
  if (job.nodes?.label) {
    expect(rows.map((row) => [row.label, row.origin_label, row.parent_label])).toEqual(
      reached.map((node) => [node, paths.get(node).origin, paths.get(node).parent].map(labelOf)),
    );
  }
  const { top, ...figures } = summary.distances;
  expect(figures).toEqual({
    origins: reached.filter((node) => !paths.get(node).parent).length,
    reached: reached.length,
    farthest: Math.max(...reached.map(distanceOf)),
    weighted: job.analyses.distances.weighted ?? false,
  });
  const farthest = Object.values(Object.groupBy(reached, ({ kind }) => kind)).flatMap((ofKind) =>
    falling(ofKind, distanceOf).slice(0, job.output?.top ?? 10),
  );
  expect(top.map((row) => [keyOf(row), row.distance, row.origin, row.parent])).toEqual(
    farthest.map((node) => {
      const { distance, origin, parent } = paths.get(node);
      return [keyOf(node), distance, origin.id, parent?.id];
    }),
  );
}
