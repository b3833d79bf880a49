// Union-find over the edges that a partition holds. What remains is one link
// for each local group and each other partition that it touches.
import { concat, take } from '../columns/frame.ts';
import { GrowingList, rowsWhere, sequence, shifted } from '../columns/rows.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { Steps } from './steps.ts';
import { UnionFind } from './union-find.ts';

const NONE = 0xffffffff;

export interface Contracted {
  /** For each own node, the smallest node of this partition that is known to be connected to it. */
  roots: Uint32Array;
  /** Pairs of such roots, of any partitions, that are connected too. */
  pairs: Uint32Array;
}

/** Members are the ghosts, then the partition's own nodes. */
async function groupLocally(edges: EdgeStream, partition: number): Promise<Uint32Array> {
  const { ghostNodes, ghostStarts, readers } = edges.ghosts;
  const [firstOwn, read] = [ghostNodes.length, readers[partition]];
  const parents = sequence(firstOwn + edges.size);
  for (let i = 0; i < read.length; i++) parents[firstOwn + read[i]] = ghostStarts[partition] + i;
  const sets = new UnionFind(parents);
  const ghosts = sequence(firstOwn);
  for await (const block of edges.blocks()) sets.unionArcs(block, ghosts, firstOwn + block.first);
  return sets.roots();
}

/** For each member of a run, the position in the run of the first member of its group. */
function firstsOfGroups(groups: Uint32Array, scratch: Uint32Array): Uint32Array {
  for (let i = groups.length - 1; i >= 0; i--) scratch[groups[i]] = i;
  return take(scratch, groups);
}

/** The members that are the first of their group, and so stand for it. */
function delegates(firsts: Uint32Array): Uint32Array {
  return rowsWhere(firsts.length, (member) => firsts[member] === member);
}

/** `told` has, from each partition, the `firstsOfGroups` of the nodes that it reads. */
function mergeOwnNodes(
  told: Uint32Array[],
  readers: Uint32Array[],
  partition: number,
): Uint32Array {
  const sets = new UnionFind(told[partition]);
  for (const [sender, read] of readers.entries()) {
    if (sender !== partition) sets.unionPairs(take(read, told[sender]), read);
  }
  return sets.roots();
}

/** Links each root to the smallest root of its group. */
function linkRoots(groups: Uint32Array, roots: Uint32Array, smallest: Uint32Array): Uint32Array {
  smallest.fill(NONE);
  for (let i = 0; i < roots.length; i++) {
    smallest[groups[i]] = Math.min(smallest[groups[i]], roots[i]);
  }
  const pairs = new GrowingList();
  for (let i = 0; i < roots.length; i++) {
    if (roots[i] === smallest[groups[i]]) continue;
    pairs.push(roots[i]);
    pairs.push(smallest[groups[i]]);
  }
  return pairs.finish();
}

export async function contract(
  steps: Steps,
  edges: EdgeStream,
  firstNode: number,
): Promise<Contracted> {
  const { partition } = steps;
  const { ghostStarts, ghostNodes, readers } = edges.ghosts;
  const groups = await groupLocally(edges, partition);
  const scratch = new Uint32Array(groups.length);
  // Ghosts of own nodes are left out, since each is in its node's group.
  const runs = readers.map((_, owner) =>
    owner === partition
      ? groups.subarray(ghostNodes.length)
      : groups.subarray(ghostStarts[owner], ghostStarts[owner + 1]),
  );
  const firsts = runs.map((run) => firstsOfGroups(run, scratch));
  const runDelegates = firsts.map(delegates);

  const told = await steps.send(firsts);
  const roots = shifted(mergeOwnNodes(told, readers, partition), firstNode);
  const answers = told.map((theirFirsts, sender) =>
    sender === partition
      ? take(roots, runDelegates[partition])
      : take(roots, take(readers[sender], delegates(theirFirsts))),
  );
  const delegateRoots = concat(await steps.send(answers));
  const delegateGroups = concat(runs.map((run, owner) => take(run, runDelegates[owner])));
  return { roots, pairs: linkRoots(delegateGroups, delegateRoots, scratch) };
}
