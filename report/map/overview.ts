// The communities as discs, each near where its members lie on the map, so that the two match.
import type { Communities } from '../report-data.ts';
import { partCircles, type Circle } from './circles.ts';

/** The square of the radius that all the discs would have as one. The map's is 500. */
const AREA = 310 ** 2;
const [SMALLEST_RADIUS, GAP] = [7, 46];
const LINKS_PER_DISC = 3;

export interface Overview {
  discs: (Circle & Communities['groups'][number])[];
  links: Communities['links'];
}

export function makeOverview(
  { groups, links, ofMapNodes }: Communities,
  circles: Circle[],
): Overview {
  const members = groups.reduce((total, { size }) => total + size, 0);
  const discs = groups.map((group, at) => {
    const own = circles.filter((_, place) => ofMapNodes[place] === at);
    // A very small map may lack some communities, which then go round its rim.
    const middle = (axis: 'x' | 'y', rim: number): number =>
      own.length > 0 ? own.reduce((total, circle) => total + circle[axis], 0) / own.length : rim;
    const radius = Math.max(SMALLEST_RADIUS, Math.sqrt((AREA * group.size) / members));
    return {
      ...group,
      x: middle('x', 500 * Math.cos(at)),
      y: middle('y', 500 * Math.sin(at)),
      radius,
    };
  });
  partCircles(discs, GAP);
  const heaviest = links.toSorted((a, b) => b.edges - a.edges);
  const kept = groups.flatMap((_, at) =>
    heaviest
      .filter(({ source, target }) => source === at || target === at)
      .slice(0, LINKS_PER_DISC),
  );
  return { discs, links: heaviest.filter((link) => kept.includes(link)).reverse() };
}
