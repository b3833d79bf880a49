// How tightly each component is knit. A chain of chance matches has few edges for its size.
import type { Edges } from '../../compute/edges.ts';
import type { Graph } from '../../compute/graph.ts';
import { groupTotals } from '../group-totals.ts';

/** `joining` are the edges that made the components. Loops do not count. */
export async function densities(
  graph: Graph,
  { joining, atBothEnds }: { joining: Edges; atBothEnds: boolean },
  labels: Uint32Array,
): Promise<Record<'edges' | 'density', Float64Array>> {
  const own = {
    edges: new Float64Array(graph.size),
    size: new Float64Array(graph.size).fill(1),
    targets: new Float64Array(graph.size).map((_, local) => Number(graph.kinds[1]?.(local) ?? 0)),
  };
  await joining.forEach((near, far) => {
    if (!atBothEnds || joining.neighbours[far] > graph.first + near) own.edges[near]++;
  });
  const { edges, size, targets } = await groupTotals(graph, labels, own);
  const pairs = (at: number): number =>
    graph.summary.kinds ? targets[at] * (size[at] - targets[at]) : (size[at] * (size[at] - 1)) / 2;
  // A node alone has no pairs, and so no density.
  return { edges, density: edges.map((count, at) => count / pairs(at)) };
}
