// A force-directed layout on two levels. Clusters settle first, as discs drawn together by the links
// between them. Then the nodes of each settle inside its disc, leaning towards the clusters they link to.
import type { Link } from './backbone.ts';
import { partCircles, type Circle, type Point } from './circles.ts';
import type { Clustering } from './clusters.ts';
import { GRAVITY, settle, spreadOf, type Body } from './forces.ts';
import { pointInDisc, seededRandom } from './random.ts';

/** The map is about this far from its middle to its edge. */
const REACH = 500;
/** The parts of the map's area that the discs of clusters and the circles of nodes take. */
const CLUSTER_AREA = 0.7;
const NODE_AREA = 0.13;
const LARGEST_RADIUS = 38;
/** How hard a link to another cluster pulls a node, compared with one inside its own. */
const BRIDGE_PULL = 0.25;

/** A circle for each node, with an area in proportion to its score. */
export function layOut(scores: number[], clustering: Clustering, links: Link[]): Circle[] {
  const { clusters, clusterOf } = clustering;
  const random = seededRandom();
  const radii = radiiFor(scores);
  const linksOf = clusters.map((): Link[] => []);
  for (const link of links) {
    const [from, to] = [clusterOf[link.source], clusterOf[link.target]];
    linksOf[from].push(link);
    if (from !== to) linksOf[to].push(link);
  }
  const rooms = clusters.map((nodes) =>
    sum(nodes.map((node) => (radii[node] + 6) * (radii[node] + 6))),
  );
  const discs = bestDiscs(rooms, bridgesOf(links, clusterOf), random);

  const circles: Circle[] = [];
  clusters.forEach((nodes, cluster) => {
    const disc = discs[cluster];
    const towards = (outsider: number): Point => direction(disc, discs[clusterOf[outsider]]);
    const points = placeMembers(nodes, linksOf[cluster], { clusterOf, towards, random });
    // Few nodes on the rim of their disc would look closer to the next cluster than to each other.
    const fullness = 1 - 0.6 / Math.sqrt(Math.sqrt(nodes.length));
    within(points, disc.radius * fullness).forEach(({ x, y }, at) => {
      circles[nodes[at]] = { x: disc.x + x, y: disc.y + y, radius: radii[nodes[at]] };
    });
  });
  partCircles(circles, 2.5);
  return lyingFlat(circles);
}

/** Screens are wider than they are tall. */
function lyingFlat(circles: Circle[]): Circle[] {
  const span = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const isFlat = span(circles.map(({ x }) => x)) >= span(circles.map(({ y }) => y));
  return isFlat ? circles : circles.map(({ x, y, radius }) => ({ x: y, y: x, radius }));
}

function radiiFor(scores: number[]): number[] {
  const unit = Math.min(
    REACH * Math.sqrt(NODE_AREA / (sum(scores) || 1)),
    LARGEST_RADIUS / Math.sqrt(Math.max(...scores)),
  );
  return scores.map((score) => unit * Math.sqrt(score));
}

/** One link for each pair of linked clusters. */
function bridgesOf(links: Link[], clusterOf: Int32Array): Link[] {
  const bridges = new Map<number, Link>();
  for (const link of links) {
    const source = Math.min(clusterOf[link.source], clusterOf[link.target]);
    const target = Math.max(clusterOf[link.source], clusterOf[link.target]);
    if (source === target) continue;
    const pair = source * clusterOf.length + target;
    bridges.set(pair, { source, target, weight: link.weight + (bridges.get(pair)?.weight ?? 0) });
  }
  return [...bridges.values()];
}

/** A few bodies easily jam in a poor order, and cost little to place again. */
function bestDiscs(rooms: number[], bridges: Link[], random: () => number): Circle[] {
  const length = Math.min(16, Math.ceil(160 / rooms.length));
  const attempts = Array.from({ length }, () => placeDiscs(rooms, bridges, random));
  const strains = attempts.map((discs) =>
    sum(
      bridges.map(({ source, target, weight }) => weight * distance(discs[source], discs[target])),
    ),
  );
  return attempts[strains.indexOf(Math.min(...strains))];
}

function placeDiscs(rooms: number[], bridges: Link[], random: () => number): Circle[] {
  const allRoom = sum(rooms);
  const allMass = 4 * rooms.length;
  const linked = new Set(bridges.flatMap(({ source, target }) => [source, target]));
  const bodies = rooms.map((room, cluster) => {
    const start = pointInDisc(random, spreadOf(allMass));
    // Islands start far out, so that they are not caught among the linked clusters.
    const { x, y } = linked.has(cluster) ? { x: start.x / 4, y: start.y / 4 } : start;
    return { x, y, mass: (allMass * room) / allRoom };
  });
  // However many the bridges are, together they pull about twice as hard as gravity.
  const pull = (2 * GRAVITY * allMass) / sum(bridges.map(({ weight }) => weight));
  const centres = settle(
    bodies,
    bridges.map((bridge) => ({ ...bridge, weight: bridge.weight * pull })),
  );
  // A few discs start too close and push each other out, which packs them. Many would take too long.
  const reach = REACH * (rooms.length > 40 ? 0.9 : 0.65);
  const discs = within(centres, reach).map(({ x, y }, cluster) => ({
    x,
    y,
    radius: REACH * Math.sqrt((CLUSTER_AREA * rooms[cluster]) / allRoom),
  }));
  partCircles(discs, 8);
  return discs;
}

interface Surroundings {
  clusterOf: Int32Array;
  /** The direction in which a node of another cluster lies. */
  towards(outsider: number): Point;
  random(): number;
}

function placeMembers(
  nodes: number[],
  links: Link[],
  { clusterOf, towards, random }: Surroundings,
): Point[] {
  if (nodes.length === 1) return [{ x: 0, y: 0 }];
  const spread = spreadOf(nodes.length + 2 * links.length);
  const bodies = nodes.map((): Body => {
    const { x, y } = pointInDisc(random, spread / 3);
    return { x, y, mass: 1 };
  });
  const members = new Map(nodes.map((node, at) => [node, at]));
  const anchors = new Map<number, number>();
  const bodyOf = (node: number): number => {
    const known = members.get(node) ?? anchors.get(clusterOf[node]);
    if (known !== undefined) return known;
    const { x, y } = towards(node);
    anchors.set(clusterOf[node], bodies.length);
    return bodies.push({ x: x * spread, y: y * spread, mass: 0 }) - 1;
  };
  const pulls = links.map((link) => {
    const [source, target] = [bodyOf(link.source), bodyOf(link.target)];
    const inside = source < nodes.length && target < nodes.length;
    if (inside) for (const end of [source, target]) bodies[end].mass++;
    return { source, target, weight: link.weight * (inside ? 1 : BRIDGE_PULL) };
  });
  return settle(bodies, pulls).slice(0, nodes.length);
}

/** Centres the points and scales most of them into `radius`. Strays are drawn in to near its rim. */
function within(points: Point[], radius: number): Point[] {
  const middleX = sum(points.map(({ x }) => x)) / points.length;
  const middleY = sum(points.map(({ y }) => y)) / points.length;
  const centred = points.map(({ x, y }) => ({ x: x - middleX, y: y - middleY }));
  const distances = Float64Array.from(centred, ({ x, y }) => Math.sqrt(x * x + y * y));
  const rim = distances.toSorted()[Math.floor(points.length * 0.85)] || 1;
  return centred.map(({ x, y }, at) => {
    const beyond = Math.max(0, distances[at] / rim - 1);
    const scale = (radius / rim) * ((1 + beyond / (1 + 3 * beyond)) / (1 + beyond));
    return { x: x * scale, y: y * scale };
  });
}

function distance(from: Point, to: Point): number {
  const [x, y] = [to.x - from.x, to.y - from.y];
  return Math.sqrt(x * x + y * y);
}

function direction(from: Point, to: Point): Point {
  const length = distance(from, to) || 1;
  return { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
