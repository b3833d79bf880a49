// Returns the weakly connected components, each labelled by its smallest node, once for each
// threshold if there are any. A few executors merge their union-find forests. Among many,
// union-find contracts the graph, and star rounds finish what is left.
import { take } from '../../columns/frame.ts';
import { shifted, sum } from '../../columns/rows.ts';
import type { Edges } from '../../compute/edges.ts';
import type { Graph } from '../../compute/graph.ts';
import type { Algorithm, Grouping } from '../algorithm.ts';
import { densities } from './density.ts';
import { starRounds } from './stars.ts';

export async function connect(
  graph: Graph,
  edges: Edges,
): Promise<{ labels: Uint32Array; rounds: number }> {
  const labels = await graph.mergeForests(edges);
  if (labels !== undefined) return { labels, rounds: 0 };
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

export const components: Algorithm<'components'> = async (
  graph,
  { similarity, thresholds, density },
) => {
  const groupBy = async (
    joining: Edges,
    atBothEnds = true,
  ): Promise<Grouping & { rounds: number }> => {
    const found = await connect(graph, joining);
    return {
      ...found,
      measures: density ? await densities(graph, { joining, atBothEnds }, found.labels) : undefined,
    };
  };
  // Counting needs opposite edges as one, which is as similar as the heavier of the two.
  const loaded = (): Promise<Edges> => (density ? graph.edges('both', 'max') : graph.edges('in'));
  if (thresholds === undefined) {
    const { rounds, ...grouping } = await groupBy(await loaded());
    return { groupings: [grouping], figures: { rounds } };
  }
  const edges = await (similarity === 'jaccard' ? jaccard(graph, thresholds) : loaded());
  const groupings = [];
  for (const threshold of new Float64Array(new Set(thresholds)).sort()) {
    const similar = edges.filter((_near, _far, weight) => weight >= threshold);
    // An edge has its Jaccard weight at one end, and 0 at the other.
    const atBothEnds = similarity !== 'jaccard' || threshold === 0;
    groupings.push({ threshold, ...(await graph.once(() => groupBy(similar, atBothEnds))) });
  }
  return { groupings, figures: { rounds: sum(groupings.map(({ rounds }) => rounds)) } };
};
