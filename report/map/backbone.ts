// Thins a dense network to the links that carry its structure: every node keeps its few strongest.
// A link is strong when it is heavy and its ends share neighbours, so links inside a group survive
// and those to a hub that everyone follows do not.
import type { Adjacency } from './adjacency.ts';

/** Between positions on the map. */
export interface Link {
  source: number;
  target: number;
  weight: number;
}

interface Candidate {
  other: number;
  link: number;
  strength: number;
}

export const LINKS_PER_NODE = 3;
/** So few links make no hairball, and all are kept. */
const FEW_LINKS = 300;

/**
 * One link for each kept pair of nodes, with a weight near 1. `place` turns the ends of `links`
 * into positions on the map.
 */
export function findBackbone(links: Link[], place: Int32Array, adjacency: Adjacency): Link[] {
  const { degrees } = adjacency;
  const room = links.length <= FEW_LINKS ? links.length : LINKS_PER_NODE;
  const strongest = Array.from(degrees, (): Candidate[] => []);
  const strengths = new Float64Array(links.length);
  const weakest = new Float64Array(degrees.length).fill(-1);
  const offer = (node: number, candidate: Candidate): void => {
    const kept = strongest[node];
    // Links both ways between two nodes take one place.
    const twin = kept.findIndex(({ other }) => other === candidate.other);
    if (twin >= 0 && kept[twin].strength >= candidate.strength) return;
    if (twin >= 0) kept.splice(twin, 1);
    let at = kept.length;
    for (; at > 0 && kept[at - 1].strength < candidate.strength; at--) kept[at] = kept[at - 1];
    kept[at] = candidate;
    if (kept.length > room) kept.pop();
    if (kept.length === room) weakest[node] = kept[room - 1].strength;
  };
  for (let link = 0; link < links.length; link++) {
    const a = place[links[link].source];
    const b = place[links[link].target];
    const overlap = (adjacency.sharedNeighbours(a, b) + 1) / Math.sqrt(degrees[a] * degrees[b]);
    const strength = (strengths[link] = links[link].weight * overlap);
    if (strength > weakest[a]) offer(a, { other: b, link, strength });
    if (strength > weakest[b]) offer(b, { other: a, link, strength });
  }
  const chosen = new Set(strongest.flat().map(({ link }) => link));
  reconnect(chosen, links, strengths, place.length);
  return withEvenedWeights(
    [...chosen].map((link) => {
      const { source, target, weight } = links[link];
      return { source: place[source], target: place[target], weight };
    }),
  );
}

/** Adds the strongest links that join the pieces again, so that thinning makes no false islands. */
function reconnect(
  chosen: Set<number>,
  links: Link[],
  strengths: Float64Array,
  nodes: number,
): void {
  const parents = Int32Array.from({ length: nodes }, (_, node) => node);
  const root = (node: number): number => {
    while (parents[node] !== node) node = parents[node] = parents[parents[node]];
    return node;
  };
  const crosses = (link: number): boolean => root(links[link].source) !== root(links[link].target);
  const join = (link: number): void => {
    parents[root(links[link].source)] = root(links[link].target);
  };
  chosen.forEach(join);
  const crossing = [];
  for (let link = 0; link < links.length; link++) if (crosses(link)) crossing.push(link);
  for (const link of crossing.sort((a, b) => strengths[b] - strengths[a] || a - b)) {
    if (!crosses(link)) continue;
    join(link);
    chosen.add(link);
  }
}

/** Weights may span hundreds of powers of ten; the forces they become must not. */
function withEvenedWeights(links: Link[]): Link[] {
  const weights = Float64Array.from(links, ({ weight }) => weight).sort();
  const typical = weights[weights.length >> 1] || weights[weights.length - 1] || 1;
  return links.map(({ source, target, weight }) => ({
    source,
    target,
    weight: Math.min(2, Math.max(0.5, Math.sqrt(weight / typical))),
  }));
}
