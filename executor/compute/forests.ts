// Components in one step, for a job with few executors: each runs union-find over all the nodes,
// first with its own edges and then with the forests that the others found.
import { sequence } from '../columns/rows.ts';
import type { Edges } from './edges.ts';
import type { Site } from './list-waves.ts';
import { UnionFind } from './union-find.ts';

/** Each holds four bytes for every node of the graph, which up to here is less than `contract`. */
const FEW_PARTITIONS = 8;
const LEAST_WINDOW = 16;
const MOST_WINDOW = 2 ** 22;
/** A node and its parent, in two windows, since a dead one is not freed at once. */
const LINK_BYTES = 16;

export function forestsFit({ starts, steps }: Site, smallArcs: number): boolean {
  const { partitions } = steps;
  return partitions <= FEW_PARTITIONS || partitions * starts[partitions] <= smallArcs;
}

/** For each own node, the smallest node of its component. */
export async function mergeForests(
  { starts, steps, spareBytes }: Site,
  edges: Edges,
): Promise<Uint32Array> {
  const { partition, partitions } = steps;
  const [first, nodes] = [starts[partition], starts[partitions]];
  const sets = new UnionFind(sequence(nodes));
  for await (const block of edges.blocks()) {
    sets.unionArcs(block, edges.neighbours, first + block.first);
  }
  // Links straight to their roots are mostly seen at once to be known.
  if (partitions > 1) sets.roots();
  const fitting = Math.floor(spareBytes / 8 / partitions / LINK_BYTES);
  const window = Math.max(LEAST_WINDOW, nodes >>> 6, Math.min(MOST_WINDOW, fitting));
  // A parent is below its child, so joining one window's links leaves those of the later ones be.
  for (let from = 0; from < nodes && partitions > 1; from += window) {
    const forests = await steps.ride(
      sets.links(from, Math.min(nodes, from + window)),
      (all) => all,
    );
    for (const [sender, { children, parents }] of forests.entries()) {
      if (sender !== partition) sets.unionPairs(children, parents);
      await steps.yield();
    }
  }
  return sets.roots().slice(first, starts[partition + 1]);
}
