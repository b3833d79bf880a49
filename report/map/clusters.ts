// Groups closely linked nodes by the Louvain method (Blondel et al., 2008). Loading a graph library
// and filling its objects took longer than the whole layout, so this works on plain arrays.
import type { Link } from './backbone.ts';

export interface Clustering {
  /** The nodes of each, the largest cluster first. */
  clusters: number[][];
  clusterOf: Int32Array;
}

const SWEEPS = 8;

export function findClusters(nodes: number, links: Link[]): Clustering {
  // Below 1, a large map gets fewer and larger clusters: about as many as there are colours.
  const resolution = nodes > 200 ? 0.7 : 1;
  const total = links.reduce((sum, { weight }) => sum + 2 * weight, 0);
  const chance = resolution / total;
  const alone = Int32Array.from({ length: nodes }, (_, node) => node);
  let found = clusteringOf(alone);
  for (let before = Infinity; found.clusters.length < before;) {
    before = found.clusters.length;
    const joined = joinGroups(alone.slice(0, before), links, found.clusterOf, chance);
    found = clusteringOf(found.clusterOf.map((group) => joined[group]));
  }
  // A node that joined a small group early may belong elsewhere now that the groups have grown.
  return clusteringOf(joinGroups(found.clusterOf, links, alone, chance));
}

export function clusteringOf(labels: Int32Array): Clustering {
  const members: number[][] = [];
  labels.forEach((label, node) => (members[label] ??= []).push(node));
  const clusters = members.filter(Boolean).sort((a, b) => b.length - a.length);
  const clusterOf = new Int32Array(labels.length);
  clusters.forEach((cluster, at) => cluster.forEach((node) => (clusterOf[node] = at)));
  return { clusters, clusterOf };
}

/** Moves each group from its community in `start` to where it adds most to the modularity. */
function joinGroups(
  start: Int32Array,
  links: Link[],
  groupOf: Int32Array,
  chance: number,
): Int32Array {
  const count = start.length;
  const degrees = new Float64Array(count);
  const ties = Array.from(degrees, (): { other: number; weight: number }[] => []);
  for (const { source, target, weight } of links) {
    const a = groupOf[source];
    const b = groupOf[target];
    degrees[a] += weight;
    degrees[b] += weight;
    if (a === b) continue;
    ties[a].push({ other: b, weight });
    ties[b].push({ other: a, weight });
  }
  const communityOf = start.slice();
  const volumes = new Float64Array(count);
  start.forEach((community, group) => (volumes[community] += degrees[group]));
  const pulls = new Float64Array(count);
  const move = (group: number): boolean => {
    const home = communityOf[group];
    const cost = chance * degrees[group];
    volumes[home] -= degrees[group];
    for (const { other, weight } of ties[group]) pulls[communityOf[other]] += weight;
    let best = home;
    for (const { other } of ties[group]) {
      const next = communityOf[other];
      if (pulls[next] - cost * volumes[next] > pulls[best] - cost * volumes[best]) best = next;
    }
    for (const { other } of ties[group]) pulls[communityOf[other]] = 0;
    volumes[best] += degrees[group];
    communityOf[group] = best;
    return best !== home;
  };
  for (let sweep = 0, moved = true; moved && sweep < SWEEPS; sweep++) {
    moved = false;
    for (let group = count - 1; group >= 0; group--) moved = move(group) || moved;
  }
  return communityOf;
}
