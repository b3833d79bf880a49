// The modularity that chance alone gives: Leiden's on a random graph with the degrees and weights
// of a sample of the nodes. Sparse random graphs score high, so no fixed figure would do.
import { mergeLists, type NeighbourLists } from '../../columns/neighbour-lists.ts';
import { concatRows, take, takeRows } from '../../columns/frame.ts';
import { distinct, risingOrder } from '../../columns/orders.ts';
import { GrowingList, sequence, sum } from '../../columns/rows.ts';
import type { Graph } from '../../compute/graph.ts';
import { rehash } from './level.ts';
import type { SpreadLevel } from './rounds.ts';
import { SmallLeiden } from './small-graph.ts';

const SAMPLE_ARCS = 2 ** 16;
/** A tiny graph is drawn up to this many times, for a steady mean. */
const MOST_DRAWS = 8;

/** Halves of edges. */
type Stubs = { node: Uint32Array; weight: Float64Array };

async function sampleStubs(graph: Graph, { lists, hashes }: SpreadLevel): Promise<Stubs> {
  const below = (SAMPLE_ARCS / lists.arcs) * 2 ** 32;
  const [nodes, weight] = [new GrowingList(), [] as number[]];
  for await (const { first, end, offsets, weights } of lists.blocks()) {
    for (let node = first; node < end; node++) {
      if (hashes[node] >= below) continue;
      const to = Math.min(offsets[node - first + 1], offsets[node - first] + SAMPLE_ARCS);
      for (let i = offsets[node - first]; i < to; i++) {
        nodes.push(node);
        weight.push(weights?.[i] ?? 1);
      }
    }
  }
  return graph.reduce({ node: nodes.finish(), weight: Float64Array.from(weight) }, concatRows);
}

/** Pairs the stubs in their order. An edge has the weight of its first half. */
function wire(
  { node, weight }: Stubs,
  nodes: number,
): { lists: NeighbourLists; degrees: Float64Array } {
  const stubs = sequence(node.length & ~1);
  const far = stubs.map((stub) => node[stub ^ 1]);
  const weights = take(
    weight,
    stubs.map((stub) => stub & ~1),
  );
  const degrees = new Float64Array(nodes);
  // The loops that chance makes are left out, as they would count as structure.
  for (const stub of stubs) if (far[stub] !== node[stub]) degrees[node[stub]] += weights[stub];
  const lists = { offsets: sequence(stubs.length + 1), far, weights };
  return {
    degrees,
    lists: mergeLists([{ lists, groups: node.subarray(0, stubs.length) }], [0, nodes]),
  };
}

export async function chanceModularity(
  graph: Graph,
  base: SpreadLevel,
  resolution: number,
): Promise<number> {
  const { node, weight } = await sampleStubs(graph, base);
  const { values, positions } = distinct(node);
  const hashes = take(base.hashes, values);
  const draws = Math.max(1, Math.min(MOST_DRAWS, Math.floor(2 ** 12 / node.length)));
  let total = 0;
  for (let draw = 0; draw < draws; draw++) {
    const order = risingOrder(positions.map((at, stub) => rehash(hashes[at] + stub, draw)));
    const random = wire(takeRows({ node: positions, weight }, order), values.length);
    const leiden = new SmallLeiden(resolution / (sum(random.degrees) || 1), () => graph.yield());
    const level = { ...random, hashes, communities: sequence(values.length) };
    total += (await leiden.improve(level, 4)).modularity;
  }
  return total / draws;
}
