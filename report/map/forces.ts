// ForceAtlas2 (Jacomy et al., 2014), through the library's entry point for typed arrays.
import iterate from 'graphology-layout-forceatlas2/iterate.js';
import type { Link } from './backbone.ts';
import type { Point } from './circles.ts';

export interface Body extends Point {
  /** A body without mass is an anchor: it pulls along its links, and never moves. */
  mass: number;
}

export const GRAVITY = 0.15;
/** Pairs of bodies compared for each body. It bounds the time that a layout takes. */
const EFFORT = 2500;
// The library's row for a node: x, y, dx, dy, old dx, old dy, mass, convergence, size, fixed.
const ROW = 10;

/** How far this much mass spreads when only gravity holds it together. */
export function spreadOf(mass: number): number {
  return Math.sqrt(mass / GRAVITY);
}

/** Where the bodies come to rest, around the origin. */
export function settle(bodies: Body[], links: Link[]): Point[] {
  const nodes = new Float32Array(bodies.length * ROW);
  bodies.forEach(({ x, y, mass }, at) => {
    nodes.set([x, y, 0, 0, 0, 0, mass, 1, 1, mass === 0 ? 1 : 0], at * ROW);
  });
  const edges = new Float32Array(links.length * 3);
  links.forEach(({ source, target, weight }, at) => {
    edges.set([source * ROW, target * ROW, weight], at * 3);
  });
  const settings = {
    adjustSizes: false,
    // At the size of a cluster, its tree costs more than comparing every pair.
    barnesHutOptimize: false,
    barnesHutTheta: 0,
    edgeWeightInfluence: 1,
    gravity: GRAVITY,
    linLogMode: false,
    outboundAttractionDistribution: false,
    scalingRatio: 1,
    slowDown: 1,
    strongGravityMode: true,
  };
  const rounds = Math.min(40, (2 * EFFORT) / bodies.length);
  for (let round = 0; round < rounds; round++) iterate(settings, nodes, edges);
  return bodies.map((_, at) => ({ x: nodes[at * ROW], y: nodes[at * ROW + 1] }));
}
