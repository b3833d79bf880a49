// Returns each node's core number. As soon as the open nodes fit one executor, it peels them. Until
// then a bound falls from each node's degree to the h-index of its neighbours' bounds, whose only
// fixed point on that way is the core numbers (Montresor et al., 2013).
import { rowsWhere, sum } from '../../columns/rows.ts';
import type { Edges } from '../../compute/edges.ts';
import { Done, isTry, type Graph } from '../../compute/graph.ts';
import type { Algorithm } from '../algorithm.ts';
import { HIndex } from './h-index.ts';
import { peel } from './peel.ts';

/** Bounds up to `floor` are final, and all other cores are at least that. So none needs those nodes. */
function finish(
  graph: Graph,
  edges: Edges,
  bounds: Uint32Array,
  floor: number,
  hops = 0,
): Promise<boolean> {
  return graph.handOver(edges, {
    open: rowsWhere(graph.size, (local) => bounds[local] > floor),
    values: bounds,
    hops,
    solve: (rest) => peel(graph, rest, floor),
  });
}

async function descend(graph: Graph, edges: Edges): Promise<Uint32Array> {
  const adjacency = await graph.adjacency(edges);
  const { offsets } = adjacency.byNear;
  const own = offsets.subarray(1).map((end, local) => end - offsets[local]);
  const bounds = {
    own,
    far: await graph.pull(edges, own),
    support: new Uint32Array(graph.size),
    fallen: new Uint8Array(graph.size),
  };
  return graph.loop({ bounds, least: 0 }, async ({ bounds, least }, round) => {
    graph.onRound(round + 1);
    const lowest = graph.reduce(least, (all) => Math.min(...all));
    const heard = await graph.pullChanged(edges, bounds.own, bounds.fallen);
    // No bound can fall below the least that has just fallen.
    const floor = await lowest;
    if (floor === Infinity) return new Done(bounds.own);
    if (isTry(round + 1) && (await finish(graph, edges, bounds.own, floor, round + 1)))
      return new Done(bounds.own);
    const index = new HIndex(adjacency, bounds);
    await index.close(graph, heard);
    return { bounds, least: index.least };
  });
}

export const cores: Algorithm<'cores'> = async (graph) => {
  const edges = await graph.edges('both');
  // At first every node is open, which any bound above 0 says.
  const peeled = new Uint32Array(graph.size).fill(1);
  const core = (await finish(graph, edges, peeled, 0)) ? peeled : await descend(graph, edges);
  const highest = core.reduce((a, b) => Math.max(a, b), 0);
  const members = core.reduce((count, k) => count + Number(k === highest), 0);
  const figures = await graph.reduce({ highest, members }, (all) => {
    const maxCore = Math.max(...all.map((one) => one.highest));
    const innermost = all.filter((one) => one.highest === maxCore);
    return { maxCore, innermost: sum(innermost.map((one) => one.members)) };
  });
  return { values: { core }, figures };
};
