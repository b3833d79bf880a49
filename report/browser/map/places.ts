import type { Circle } from '../../map/circles.ts';
import type { PageData } from '../../page-data.ts';
import type { ReportNode } from '../../report-data.ts';

/** A node on the map. */
export interface Place extends Circle {
  node: ReportNode;
  cluster: number;
  /** All that the page knows of, drawn or not, in rank order. */
  neighbours: Place[];
}

export interface Network {
  /** In rank order, so that two kinds take turns. */
  places: Place[];
  drawnLinks: [Place, Place][];
  /** The top member of each large community. */
  leaders: Place[];
}

export function readNetwork({ map, nodes }: PageData): Network {
  const places = map.circles.map((circle): Place => ({
    ...circle,
    node: nodes[circle.node],
    neighbours: [],
  }));
  map.neighbourGaps.forEach((gaps, at) => {
    let other = 0;
    for (const gap of gaps) {
      other += gap;
      places[at].neighbours.push(places[other]);
      places[other].neighbours.push(places[at]);
    }
  });
  const byRank = (a: Place, b: Place): number =>
    a.node.rank - b.node.rank || b.node.score - a.node.score;
  for (const { neighbours } of places) neighbours.sort(byRank);
  return {
    places: places.toSorted(byRank),
    leaders: (map.overview?.discs ?? []).flatMap(({ leaders }) =>
      places.filter(({ node }) => node === nodes[leaders[0]]),
    ),
    drawnLinks: map.drawnLinks.map(([from, to]) => [places[from], places[to]]),
  };
}
