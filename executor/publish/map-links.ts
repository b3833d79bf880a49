// The links among the nodes of the report's map, a bounded number for each node.
import { concatRows, take, takeRows } from '../columns/frame.ts';
import { fallingOrder, risingOrder } from '../columns/orders.ts';
import { GrowingList, rangeOf, rowsWhere } from '../columns/rows.ts';
import { blocksOf, type ArcBlock } from '../compute/arcs.ts';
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

/** For each slot or row, its position in the report plus 1, or 0 if it is not on the map. */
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
  block: ArcBlock,
  sources: Uint16Array,
  targets: Uint16Array,
  found: GrowingList[],
): void {
  const { ends, rows, firstArc } = block;
  for (let i = 0; i < ends.length; i++) {
    if (sources[ends[i]] === 0 || targets[rows[i]] === 0) continue;
    found[0].push(sources[ends[i]] - 1);
    found[1].push(targets[rows[i]] - 1);
    found[2].push(firstArc + i);
  }
}

function allLinks(
  { inLinks, starts, symmetric }: Graph,
  partition: number,
  onMap: Map<number, number>,
): MapLinks {
  const { ghostNodes, rowCount, weights } = inLinks;
  const slotOf = (node: number): number => {
    const slot = node === ghostNodes.at(-1) ? ghostNodes.length - 1 : rangeOf(ghostNodes, node);
    return ghostNodes[slot] === node ? slot : -1;
  };
  const sources = markMapNodes(onMap, ghostNodes.length, slotOf);
  const targets = markMapNodes(onMap, rowCount, (node) => node - starts[partition]);
  const found = [new GrowingList(), new GrowingList(), new GrowingList()];
  for (const block of blocksOf(inLinks))
    collect(block, sources, targets.subarray(block.firstRow), found);
  const [source, target, arcs] = found.map((list) => list.finish());
  const weight = weights ? take(weights, arcs) : new Float64Array(arcs.length).fill(1);
  // An undirected link belongs to its lower-ranked end, so that no hub takes them all.
  const counts = (i: number): boolean =>
    symmetric ? source[i] < target[i] : source[i] !== target[i];
  return takeRows({ source, target, weight }, rowsWhere(arcs.length, counts));
}

/** Those into this partition's nodes: each one's heaviest. `onMap` gives a node's position. */
export function mapLinks(
  graph: Graph,
  partition: number,
  onMap: Map<number, number>,
): { links: MapLinks; count: number } {
  const all = allLinks(graph, partition, onMap);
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
