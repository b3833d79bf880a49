// Union-find over the edges that a partition holds. What remains for the star rounds is one link
// for each local group and each other partition that it touches.
import { concat, take, takeRows } from '../columns/frame.ts';
import { GrowingList, rowsWhere, sequence, shifted } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { blocksOf, type ArcBlock } from './arcs.ts';
import type { Links } from './ghosts.ts';
import { UnionFind } from './union-find.ts';

const NONE = 0xffffffff;

export interface Contracted {
  /** For each row, the smallest node of this partition that is known to be connected to it. */
  roots: Uint32Array;
  /** Pairs of such roots, of any partitions, that are connected too. */
  pairs: Uint32Array;
}

function heavyArcs(block: ArcBlock, threshold?: number): Pick<ArcBlock, 'ends' | 'rows'> {
  const { ends, rows, weights } = block;
  if (threshold === undefined || weights === undefined) return block;
  return takeRows(
    { ends, rows },
    rowsWhere(ends.length, (arc) => weights[arc] >= threshold),
  );
}

/** Members are the slots, then the partition's own rows. */
function groupLocally(links: Links, partition: number, threshold?: number): Uint32Array {
  const [firstRow, firstOwnSlot] = [links.ghostNodes.length, links.ghostStarts[partition]];
  const parents = sequence(firstRow + links.rowCount);
  const ownRows = links.readers[partition];
  for (let i = 0; i < ownRows.length; i++) parents[firstRow + ownRows[i]] = firstOwnSlot + i;
  const sets = new UnionFind(parents);
  for (const block of blocksOf(links)) {
    sets.unionAll(heavyArcs(block, threshold), firstRow + block.firstRow);
  }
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

/** `told` has, from each partition, the `firstsOfGroups` of the rows that it reads. */
function mergeOwnNodes(
  told: Uint32Array[],
  readers: Uint32Array[],
  partition: number,
): Uint32Array {
  const sets = new UnionFind(told[partition]);
  for (const [sender, rows] of readers.entries()) {
    if (sender !== partition) sets.unionPairs(take(rows, told[sender]), rows);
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

/** Given a threshold, only arcs of at least that weight join their ends. */
export async function contract(
  exchange: Exchange,
  links: Links,
  firstNode: number,
  threshold?: number,
): Promise<Contracted> {
  const { partition } = exchange;
  const { ghostStarts, ghostNodes, readers } = links;
  const groups = groupLocally(links, partition, threshold);
  const scratch = new Uint32Array(groups.length);
  // The own slots are left out, since each is in the group of its row.
  const runs = exchange.each((owner) =>
    owner === partition
      ? groups.subarray(ghostNodes.length)
      : groups.subarray(ghostStarts[owner], ghostStarts[owner + 1]),
  );
  const firsts = runs.map((run) => firstsOfGroups(run, scratch));
  const runDelegates = firsts.map(delegates);

  const told = await exchange.send('groups', firsts);
  const roots = shifted(mergeOwnNodes(told, readers, partition), firstNode);
  const answers = told.map((theirFirsts, sender) =>
    sender === partition
      ? take(roots, runDelegates[partition])
      : take(roots, take(readers[sender], delegates(theirFirsts))),
  );
  const delegateRoots = concat(await exchange.send('roots', answers));
  const delegateGroups = concat(runs.map((run, owner) => take(run, runDelegates[owner])));
  return { roots, pairs: linkRoots(delegateGroups, delegateRoots, scratch) };
}
