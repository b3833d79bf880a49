import type { ReportData } from '../report-data.ts';
import { Adjacency } from './adjacency.ts';
import { findBackbone, type Link } from './backbone.ts';
import type { Circle } from './circles.ts';
import { clusteringOf, findClusters } from './clusters.ts';
import { layOut } from './layout.ts';
import { makeOverview, type Overview } from './overview.ts';

/** Everything here counts nodes by their position in `ReportData.mapNodes`. */
export interface GraphMap {
  circles: Circle[];
  /** From 0, for the largest cluster or community. */
  clusterOf: Int32Array;
  backbone: Link[];
  adjacency: Adjacency;
  overview?: Overview;
}

/** The same nodes and links give the same map on every run. */
export function makeMap(
  data: Pick<ReportData, 'nodes' | 'mapNodes' | 'links' | 'communities'>,
): GraphMap {
  const size = data.mapNodes.length;
  const place = new Int32Array(data.nodes.length);
  data.mapNodes.forEach((node, at) => (place[node] = at));
  const adjacency = new Adjacency(size);
  for (const { source, target } of data.links) adjacency.add(place[source], place[target]);

  const backbone = findBackbone(data.links, place, adjacency);
  const { communities } = data;
  const clustering = communities
    ? clusteringOf(Int32Array.from(communities.ofMapNodes))
    : findClusters(size, backbone);
  const scores = data.mapNodes.map((node) => data.nodes[node].score);
  const circles = layOut(scores, clustering, backbone).map(({ x, y, radius }) => ({
    x: hundredths(x),
    y: hundredths(y),
    radius: hundredths(radius),
  }));
  if (!communities) return { circles, clusterOf: clustering.clusterOf, backbone, adjacency };
  const overview = makeOverview(communities, circles);
  return {
    circles,
    clusterOf: Int32Array.from(communities.ofMapNodes),
    backbone,
    adjacency,
    overview,
  };
}

/** Adding 0 turns -0 into 0. */
function hundredths(value: number): number {
  return Math.round(value * 100) / 100 + 0;
}
