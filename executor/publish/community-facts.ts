// What the report shows of communities: the largest, their top members, and the edges between them.
import { concatRows, sliceRows, take, takeRows } from '../columns/frame.ts';
import { distinct, fallingOrder } from '../columns/orders.ts';
import { sum } from '../columns/rows.ts';
import { groupTotals } from '../analyses/group-totals.ts';
import type { EdgeBlock } from '../compute/edges.ts';
import type { Graph, Top } from '../compute/graph.ts';

const COMMUNITIES = 40;
const LEADERS = 3;
/** After the first ten, a community counts as large only with this share of the tenth's size. */
const [ALWAYS_SHOWN, LEAST_SHARE] = [10, 0.2];

export interface LargestCommunities {
  /** Largest first. `leaders` are its top members, and then its best-linked one if that is another. */
  groups: { label: number; size: number; leaders: number[] }[];
  links: { source: number; target: number; edges: number }[];
}

/** For each group, the `count` members of highest value, ties by id. */
async function topMembers(
  graph: Graph,
  groupOf: Uint32Array,
  values: Top['value'],
  count: number,
): Promise<number[][]> {
  type Member = { node: number; value: number };
  const best = (members: Member[]): Member[] =>
    members.sort((a, b) => b.value - a.value || a.node - b.node).slice(0, count);
  const own = Array.from({ length: COMMUNITIES }, (): Member[] => []);
  groupOf.forEach((group, local) => {
    if (group === COMMUNITIES || values[local] <= own[group][count - 1]?.value) return;
    own[group] = best([...own[group], { node: graph.first + local, value: values[local] }]);
  });
  return graph.reduce(own, (all) =>
    own.map((_, group) => best(all.flatMap((one) => one[group])).map(({ node }) => node)),
  );
}

function countPairs(
  { first, near, far }: EdgeBlock,
  own: Uint32Array,
  theirs: Uint32Array,
  counts: Float64Array,
): void {
  for (let i = 0; i < far.length; i++)
    counts[own[first + near[i]] * (COMMUNITIES + 1) + theirs[far[i]]]++;
}

async function linksBetween(
  graph: Graph,
  groupOf: Uint32Array,
): Promise<LargestCommunities['links']> {
  const edges = await graph.edges('both');
  const theirs = await graph.pull(edges, groupOf);
  const own = new Float64Array((COMMUNITIES + 1) ** 2);
  for await (const block of edges.blocks()) countPairs(block, groupOf, theirs, own);
  const counts = await graph.reduce(own, (all) =>
    own.map((_, at) => sum(all.map((one) => one[at]))),
  );
  return [...counts].flatMap((count, at) => {
    const [source, target] = [Math.floor(at / (COMMUNITIES + 1)), at % (COMMUNITIES + 1)];
    return count > 0 && source < target && target < COMMUNITIES
      ? [{ source, target, edges: count }]
      : [];
  });
}

export async function largestCommunities(
  graph: Graph,
  labels: Uint32Array,
  standing: Top['value'],
): Promise<LargestCommunities> {
  const { size } = await groupTotals(graph, labels, { size: new Float64Array(graph.size).fill(1) });
  const largest = await graph.top(size, COMMUNITIES, (local) => size[local] > 1);
  const least = LEAST_SHARE * (largest.value[ALWAYS_SHOWN - 1] ?? 0);
  const top = sliceRows(largest, 0, largest.value.filter((count) => count >= least).length);
  const groupOf = labels.map((label) => {
    const group = top.node.indexOf(label);
    return group < 0 ? COMMUNITIES : group;
  });
  const highest = await topMembers(graph, groupOf, standing, LEADERS);
  const bestLinked = await topMembers(graph, groupOf, graph.inDegree, 1);
  const groups = Array.from(top.node, (label, group) => {
    const leaders = [...new Set([...highest[group], ...bestLinked[group]])];
    return { label, size: top.value[group], leaders };
  });
  return { groups, links: await linksBetween(graph, groupOf) };
}

export type RankedNodes = Top & { rank: Uint32Array };

/** A few nodes in rank order, each with its rank among its kind, without sorting the others. */
export async function rankFew(
  graph: Graph,
  standing: Top['value'],
  few: number[],
): Promise<RankedNodes> {
  const node = distinct(Uint32Array.from(few)).values;
  const locals = graph.own(node);
  const kindOf = (local: number): number => Number(graph.kinds[1]?.(local) ?? 0);
  const own = { value: take(standing, locals), kind: locals.map(kindOf) };
  const found = { ...(await graph.reduce(own, concatRows)), node };
  const sorted = takeRows(found, fallingOrder(found.value));
  // For each kind, how many nodes come before each of the few but not before the one above it.
  const gaps = graph.kinds.map(() => new Uint32Array(node.length + 1));
  for (let local = 0; local < graph.size; local++) {
    let [low, high] = [0, node.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const lead =
        standing[local] - sorted.value[middle] || sorted.node[middle] - graph.first - local;
      if (lead > 0) high = middle;
      else low = middle + 1;
    }
    gaps[kindOf(local)][low]++;
  }
  const all = await graph.reduce(gaps, (parts) => parts);
  const rank = sorted.kind.map(
    (kind, at) => 1 + sum(all.map((part) => sum(part[kind].subarray(0, at + 1)))),
  );
  return { node: sorted.node, value: sorted.value, rank };
}
