// Returns each node's distance from the nearest origin, that origin, and the node before it on a
// shortest path. Values advance along the edges to their fixed point, as in Bellman-Ford. Among
// shortest paths the smaller origin wins, then the fewer hops, so that no parents form a cycle.
import { sum } from '../columns/rows.ts';
import type { Edges } from '../compute/edges.ts';
import { NO_NODE, NodeError, type Graph } from '../compute/graph.ts';
import type { Algorithm } from './algorithm.ts';
import { connect } from './components/components.ts';

/** A node learns its distance through the edges that lead to it. */
const ARRIVING = { out: 'in', in: 'out', both: 'both' } as const;
const MOST_HOPS = 2 ** 32;

function atOrigins(
  graph: Graph,
  origins: Uint32Array,
  valueOf: (index: number) => number,
): Float64Array {
  const values = new Float64Array(graph.size).fill(Infinity);
  origins.forEach((node, index) => {
    if (node >= graph.first && node < graph.first + graph.size)
      values[node - graph.first] = valueOf(index);
  });
  return values;
}

/** 1 for each node in the weak component of an origin. */
async function besideOrigins(
  graph: Graph,
  edges: Edges,
  origins: Uint32Array,
): Promise<Uint8Array> {
  const { labels } = await connect(graph, edges);
  const wanted = new Set((await graph.lookUp({ labels }, origins)).labels);
  return new Uint8Array(graph.size).map((_, local) => Number(wanted.has(labels[local])));
}

/** Each node's smallest neighbour whose key is one `length` less than its own. */
async function parents(
  graph: Graph,
  edges: Edges,
  keys: Float64Array,
  length: number,
): Promise<Uint32Array> {
  const [parent, farKeys] = [
    new Uint32Array(graph.size).fill(NO_NODE),
    await graph.pull(edges, keys),
  ];
  await edges.forEach((near, far) => {
    if (parent[near] !== NO_NODE || keys[near] === Infinity) return;
    if (farKeys[far] + length === keys[near]) parent[near] = edges.neighbours[far];
  });
  return parent;
}

/** The edges that lie on shortest paths, but for those into an origin. */
async function tightEdges(
  graph: Graph,
  edges: Edges,
  distance: Float64Array,
  start: Float64Array,
  limit: number,
): Promise<Edges> {
  const before = await graph.pull(edges, distance);
  return edges.filter((near, far, weight) => {
    if (before[far] === Infinity || start[near] === 0) return false;
    if (before[far] + weight < Infinity) return before[far] + weight === distance[near];
    if (distance[near] < Infinity || limit < Infinity) return false;
    throw new NodeError(
      near,
      (id) => `the distance to ${id} is too large for a 64-bit float; rescale edges.weight`,
    );
  });
}

export const distances: Algorithm<'distances'> = async (graph, settings) => {
  const { weighted, maxDistance: limit = Infinity } = settings;
  const origins = await graph.find('distances.from', settings.from);
  const count = origins.length;
  let edges = await graph.edges(ARRIVING[settings.direction], 'min');
  const inReach = (): Promise<Uint8Array> => besideOrigins(graph, edges, origins);
  let distance: Float64Array | undefined;
  if (weighted) {
    const start = atOrigins(graph, origins, () => 0);
    distance = await graph.advance(edges, start.slice(), { limit, inReach });
    edges = await tightEdges(graph, edges, distance, start, limit);
  }
  // One number orders paths: by hops and then origin, or, all being shortest, the other way round.
  const [perHop, perOrigin] = weighted ? [1, MOST_HOPS] : [count, 1];
  const keys = await graph.advance(
    edges,
    atOrigins(graph, origins, (index) => index * perOrigin),
    {
      inReach,
      length: perHop,
      limit: weighted ? Infinity : (Math.floor(limit) + 1) * count - 1,
    },
  );
  distance ??= keys.map((key) => Math.floor(key / count));
  const origin = new Uint32Array(graph.size).map((_, local) =>
    keys[local] === Infinity ? NO_NODE : origins[Math.floor(keys[local] / perOrigin) % count],
  );
  const reached = graph.reduce(
    origin.reduce((total, node) => total + Number(node !== NO_NODE), 0),
    sum,
  );
  const greatest = distance.reduce((most, one) => (one > most && one < Infinity ? one : most), 0);
  const farthest = graph.reduce(greatest, (all) => Math.max(...all));
  return {
    values: { distance, origin, parent: await parents(graph, edges, keys, perHop) },
    figures: { origins: count, reached: await reached, farthest: await farthest, weighted },
  };
};
