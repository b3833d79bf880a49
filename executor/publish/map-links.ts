// The links among the nodes of the report's map, a bounded number for each node.
import { concatRows, take, takeRows } from '../columns/frame.ts';
import { fallingOrder, risingOrder } from '../columns/orders.ts';
import { GrowingList, rangeOf, rowsWhere } from '../columns/rows.ts';
import type { EdgeBlock } from '../compute/edges.ts';
import type { Graph } from '../compute/graph.ts';

const LINKS_PER_NODE = 64;

/** Ends are positions in the report's list of nodes. */
export type MapLinks = { source: Uint32Array; target: Uint32Array; weight: Float64Array };

/** A fixed stand-in for a random order among links of equal weight. */
function scrambled({ source, target }: MapLinks): Uint32Array {
  const keys = new Uint32Array(source.length);
  for (let i = 0; i < keys.length; i++) {
    const mixed = Math.imul(source[i] ^ Math.imul(target[i], 0x9e3779b1), 0x85ebca6b);
    keys[i] = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 10;
  }
  return keys;
}

/** For each far end or own node, its position in the report plus 1, or 0 if it is not on the map. */
function markMapNodes(
  onMap: Map<number, number>,
  count: number,
  indexOf: (node: number) => number,
): Uint16Array {
  const marks = new Uint16Array(count);
  for (const [node, position] of onMap) {
    const index = indexOf(node);
    if (index >= 0 && index < count) marks[index] = position + 1;
  }
  return marks;
}

function collect(
  { first, near, far, weights }: EdgeBlock,
  sources: Uint16Array,
  targets: Uint16Array,
): MapLinks {
  const found = new GrowingList();
  for (let i = 0; i < far.length; i++) {
    if (targets[first + near[i]] !== 0 && sources[far[i]] !== 0) found.push(i);
  }
  const edges = found.finish();
  return {
    source: edges.map((edge) => sources[far[edge]] - 1),
    target: edges.map((edge) => targets[first + near[edge]] - 1),
    weight: weights ? take(weights, edges) : new Float64Array(edges.length).fill(1),
  };
}

/** Turns links back, and brings them to the owners of their hubs. */
async function toHubs(
  graph: Graph,
  { source: target, target: source, weight }: MapLinks,
  onMap: Map<number, number>,
): Promise<MapLinks> {
  const nodes = new Uint32Array(2 ** 16);
  for (const [node, position] of onMap) nodes[position] = node;
  const links = await graph.send({ node: take(nodes, target), source, target, weight });
  return { source: links.source, target: links.target, weight: links.weight };
}

async function allLinks(graph: Graph, onMap: Map<number, number>): Promise<MapLinks> {
  const edges = await graph.edges('in');
  const { neighbours } = edges;
  const farOf = (node: number): number => {
    const far = node === neighbours.at(-1) ? neighbours.length - 1 : rangeOf(neighbours, node);
    return neighbours[far] === node ? far : -1;
  };
  const sources = markMapNodes(onMap, neighbours.length, farOf);
  const targets = markMapNodes(onMap, graph.size, (node) => node - graph.first);
  const none = { source: new Uint32Array(), target: new Uint32Array(), weight: new Float64Array() };
  const [found, turned]: MapLinks[][] = [[none], [none]];
  for await (const block of edges.blocks()) {
    (block.turned ? turned : found).push(collect(block, sources, targets));
  }
  if (edges.hasHubs) found.push(await toHubs(graph, concatRows(turned), onMap));
  const { source, target, weight } = concatRows(found);
  // An undirected link belongs to its lower-ranked end, so that no hub takes them all.
  const counts = (i: number): boolean =>
    graph.summary.directed ? source[i] !== target[i] : source[i] < target[i];
  return takeRows({ source, target, weight }, rowsWhere(source.length, counts));
}

/** Those into this partition's nodes: each one's heaviest. `onMap` gives a node's position. */
export async function mapLinks(
  graph: Graph,
  onMap: Map<number, number>,
): Promise<{ links: MapLinks; count: number }> {
  const all = await allLinks(graph, onMap);
  let order = risingOrder(scrambled(all));
  if (graph.summary.weighted) order = take(order, fallingOrder(take(all.weight, order)));
  const kept = new Uint32Array(2 ** 16);
  const chosen = rowsWhere(order.length, (i) => ++kept[all.target[order[i]]] <= LINKS_PER_NODE);
  return { links: takeRows(all, take(order, chosen)), count: order.length };
}

/** Joins the partitions' links in an order that does not depend on the partitions. */
export function joinMapLinks(parts: MapLinks[]): MapLinks {
  const links = concatRows(parts);
  return takeRows(links, risingOrder(links.target));
}
