// Returns the triangles at each node, with direction and self loops ignored, and LDBC Graphalytics'
// local clustering coefficient: the share of the possible arcs among its neighbours that exist.
import { sum } from '../columns/rows.ts';
import type { Algorithm } from './algorithm.ts';

export const triangles: Algorithm<'triangles'> = async (graph) => {
  const { directed, nodes } = graph.summary;
  const { triangles, mutual, degrees } = await graph.triangles();
  const clustering = triangles.map((count, local) => {
    const arcs = count + (directed ? mutual[local] : count);
    return count && arcs / (degrees[local] * (degrees[local] - 1));
  });
  const corners = graph.reduce(sum(triangles), sum);
  const allClustering = graph.sum(clustering, nodes);
  return {
    values: { triangles, clustering },
    figures: { total: (await corners) / 3, averageClustering: (await allClustering) / nodes },
  };
};
