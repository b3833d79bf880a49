// The modularity that chance alone gives: Leiden's on a random graph with the degrees and weights
// of a sample of the nodes. Sparse random graphs score high, so no fixed figure would do.
import { mergeLists } from '../../columns/neighbour-lists.ts';
import { concatRows, take, takeRows } from '../../columns/frame.ts';
import { distinct, risingOrder } from '../../columns/orders.ts';
import { GrowingList, sequence, sum } from '../../columns/rows.ts';
import type { Graph } from '../../compute/graph.ts';
import { rehash } from './level.ts';
import type { SpreadLevel } from './rounds.ts';
import { SmallLeiden, type Level } from './small-graph.ts';

const SAMPLE_ARCS = 2 ** 16;
/** A node with more neighbours than this stands for itself with a share of them. */
const HUB = 128;
/** A tiny graph is drawn up to this many times, for a steady mean. */
const MOST_DRAWS = 4;
/** How far a stub looks for a partner. */
const REACH = 256;

/** Halves of edges. */
type Stubs = { node: Uint32Array; weight: Float64Array };

/**
 * Every stub has the same chance. A hub is likelier to be picked and keeps fewer of its stubs, for
 * a sample that missed the few hubs would be far sparser than the graph.
 */
async function sampleStubs(graph: Graph, { lists, hashes }: SpreadLevel): Promise<Stubs> {
  const share = SAMPLE_ARCS / lists.arcs;
  const [nodes, weight] = [new GrowingList(), [] as number[]];
  for await (const { first, end, offsets, far, weights } of lists.blocks()) {
    for (let node = first; node < end; node++) {
      const [from, to] = [offsets[node - first], offsets[node - first + 1]];
      const picked = Math.min(1, share * Math.max(1, (to - from) / HUB));
      if (hashes[node] >= picked * 2 ** 32) continue;
      for (let i = from; i < to; i++) {
        if (rehash(hashes[node], hashes[far[i]]) >= (share / picked) * 2 ** 31) continue;
        nodes.push(node);
        weight.push(weights?.[i] ?? 1);
      }
    }
  }
  return graph.reduce({ node: nodes.finish(), weight: Float64Array.from(weight) }, concatRows);
}

/** A random order in which stubs of like weight are together, so that nodes keep their strength. */
function shuffled({ node, weight }: Stubs, hashes: Uint32Array, draw: number): Uint32Array {
  const random = risingOrder(node.map((at, stub) => rehash(hashes[at] + stub, draw)));
  return take(random, risingOrder(random.map((stub) => Math.log2(1 + weight[stub]))));
}

/** Pairs each stub with one of the next. Loops and repeats would count as structure, so are avoided. */
function wire({ node, weight }: Stubs, nodes: number): Omit<Level, 'hashes' | 'communities'> {
  const [ends, weights] = [new GrowingList(), [] as number[]];
  const [taken, pairs] = [new Uint8Array(node.length), new Set<number>()];
  const degrees = new Float64Array(nodes);
  for (let a = 0; a < node.length; a++) {
    for (let b = a + 1; !taken[a] && b < Math.min(node.length, a + REACH); b++) {
      const pair = Math.min(node[a], node[b]) * nodes + Math.max(node[a], node[b]);
      if (taken[b] || node[a] === node[b] || pairs.has(pair)) continue;
      pairs.add(pair);
      for (const stub of [a, b]) {
        taken[stub] = 1;
        ends.push(node[stub]);
        weights.push(weight[a]);
        degrees[node[stub]] += weight[a];
      }
    }
  }
  const groups = ends.finish();
  const far = groups.map((_, end) => groups[end ^ 1]);
  const lists = { offsets: sequence(far.length + 1), far, weights: Float64Array.from(weights) };
  return { degrees, lists: mergeLists([{ lists, groups }], [0, nodes]) };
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
    const stubs = { node: positions, weight };
    const random = wire(takeRows(stubs, shuffled(stubs, hashes, draw)), values.length);
    const leiden = new SmallLeiden(resolution / (sum(random.degrees) || 1), () => graph.yield());
    const level = { ...random, hashes, communities: sequence(values.length) };
    total += (await leiden.improve(level, 4)).modularity;
  }
  return total / draws;
}
