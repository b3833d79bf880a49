// Returns the weakly connected components, each labelled by its smallest node, once for each
// threshold if there are any. Union-find contracts the graph, and star rounds finish what is left.
import { take } from '../../columns/frame.ts';
import { shifted, sum } from '../../columns/rows.ts';
import type { Edges } from '../../compute/edges.ts';
import type { Graph } from '../../compute/graph.ts';
import type { Algorithm } from '../algorithm.ts';
import { starRounds } from './stars.ts';

export async function connect(
  graph: Graph,
  edges: Edges,
): Promise<{ labels: Uint32Array; rounds: number }> {
  const { roots, pairs } = await graph.contract(edges);
  const { centres, rounds } = await starRounds(graph, pairs);
  return { labels: take(centres, shifted(roots, -graph.first)), rounds };
}

async function jaccard(graph: Graph, thresholds: number[]): Promise<Edges> {
  return graph.intersect(await graph.edges('both'), {
    weigh: (shared, larger, smaller) => shared / (larger + smaller - shared),
    floor: Math.min(...thresholds.filter((threshold) => threshold > 0)),
  });
}

export const components: Algorithm<'components'> = async (graph, { similarity, thresholds }) => {
  if (thresholds === undefined) {
    const { labels, rounds } = await connect(graph, await graph.edges('in'));
    return { groupings: [{ labels }], figures: { rounds } };
  }
  const edges =
    similarity === 'jaccard' ? await jaccard(graph, thresholds) : await graph.edges('in');
  const groupings = [];
  for (const threshold of new Float64Array(new Set(thresholds)).sort()) {
    const similar = edges.filter((_near, _far, weight) => weight >= threshold);
    groupings.push({ threshold, ...(await graph.once(() => connect(graph, similar))) });
  }
  return { groupings, figures: { rounds: sum(groupings.map(({ rounds }) => rounds)) } };
};
