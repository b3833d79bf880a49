import { hopsFrom, total } from '../support/naive.ts';
import { expectEstimate } from '../support/sampled.ts';

export { settings } from '../support/sampled.ts';

/** A Map from each node that the origin reaches to its `hops` and its number of shortest `paths`. */
function routesFrom(origin) {
  const routes = new Map();
  for (const [node, hops] of hopsFrom(origin, ({ out }) => out.keys())) {
    const before = [...node.in.keys()].map((one) => routes.get(one));
    const paths = total(before.filter((one) => one?.hops === hops - 1).map((one) => one.paths));
    routes.set(node, { hops, paths: paths || 1 });
  }
  return routes;
}

/** By the definition, pair by pair, where the engine hands shares back along the edges. */
export function check(result, graph, job) {
  const routes = new Map(graph.nodes.map((node) => [node, routesFrom(node)]));
  const ends = job.edges.directed === false || job.edges.bipartite ? 2 : 1;
  const addedBy = (origin) => {
    const shareOf = (node, there) =>
      total(
        [...routes.get(node)].map(([target, onward]) => {
          const whole = routes.get(origin).get(target);
          const isOnTheWay = target !== node && there.hops + onward.hops === whole.hops;
          return isOnTheWay ? (there.paths * onward.paths) / whole.paths / ends : 0;
        }),
      );
    return new Map([...routes.get(origin)].map(([node, there]) => [node, shareOf(node, there)]));
  };
  expectEstimate('betweenness', addedBy, result, graph, job);
}
