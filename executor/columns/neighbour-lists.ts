// Merging and sorting the neighbour lists of a graph whose every edge is listed at both ends.
import { accumulate } from './rows.ts';
import { WeightTally, type NeighbourLists } from './weight-tally.ts';

export type { NeighbourLists };

/** Lists, and the group that each belongs to. */
export interface GroupedLists {
  lists: NeighbourLists;
  groups: Uint32Array;
}

type SortedRows = Record<'starts' | 'lengths' | 'pieceAt' | 'rowAt', Uint32Array> & {
  arcs: number;
};

/** The rows of the groups from `first` up to `end`, group by group, and their total lengths. */
function sortRows(pieces: GroupedLists[], first: number, end: number): SortedRows {
  const starts = new Uint32Array(end - first + 2);
  const lengths = new Uint32Array(end - first);
  let arcs = 0;
  for (const { lists, groups } of pieces) {
    for (let row = 0; row < groups.length; row++) {
      if (groups[row] < first || groups[row] >= end) continue;
      const length = lists.offsets[row + 1] - lists.offsets[row];
      starts[groups[row] - first + 2]++;
      lengths[groups[row] - first] += length;
      arcs += length;
    }
  }
  const count = accumulate(starts)[end - first + 1];
  const [pieceAt, rowAt] = [new Uint32Array(count), new Uint32Array(count)];
  for (const [piece, { groups }] of pieces.entries()) {
    for (let row = 0; row < groups.length; row++) {
      if (groups[row] < first || groups[row] >= end) continue;
      const at = starts[groups[row] - first + 1]++;
      pieceAt[at] = piece;
      rowAt[at] = row;
    }
  }
  return { starts, lengths, arcs, pieceAt, rowAt };
}

/**
 * One list for each group from `first` up to `end`, with one entry for each other group that it
 * touches. `groupOf` has the groups of the far ends, unless they are groups already.
 */
export function mergeLists(
  pieces: GroupedLists[],
  [first, end]: [number, number],
  groupOf?: Uint32Array,
): Required<NeighbourLists> {
  const { starts, lengths, arcs, pieceAt, rowAt } = sortRows(pieces, first, end);
  const offsets = new Uint32Array(end - first + 1);
  const [far, weights] = [new Uint32Array(arcs), new Float64Array(arcs)];
  const tally = new WeightTally();
  let used = 0;
  for (let group = 0; group < end - first; group++) {
    tally.begin(Math.min(lengths[group], groupOf?.length ?? Infinity));
    for (let at = starts[group]; at < starts[group + 1]; at++) {
      tally.add(pieces[pieceAt[at]].lists, rowAt[at], groupOf);
    }
    tally.finish();
    const { labels, totals, count } = tally;
    for (let i = 0; i < count; i++) {
      if (labels[i] === first + group) continue;
      far[used] = labels[i];
      weights[used++] = totals[i];
    }
    offsets[group + 1] = used;
  }
  // A view would keep all the room, of which a few large groups use next to nothing.
  const cut = used < arcs / 2 ? 'slice' : 'subarray';
  return { offsets, far: far[cut](0, used), weights: weights[cut](0, used) };
}

/** The rows from `from` up to `to`, holding nothing of the others. */
export function sliceLists(
  { offsets, far, weights }: NeighbourLists,
  from: number,
  to: number,
): NeighbourLists {
  const [start, end] = [offsets[from], offsets[to]];
  return {
    offsets: offsets.slice(from, to + 1).map((offset) => offset - start),
    far: far.subarray(start, end),
    weights: weights?.subarray(start, end),
  };
}

/** Joins blocks that cover all nodes into rising lists, by entering each edge at its other end. */
export function sortedLists(
  blocks: (NeighbourLists & { first: number })[],
  nodes: number,
): NeighbourLists {
  const offsets = new Uint32Array(nodes + 2);
  for (const { far } of blocks) for (let i = 0; i < far.length; i++) offsets[far[i] + 2]++;
  const far = new Uint32Array(accumulate(offsets)[nodes + 1]);
  const weights = blocks.some((block) => block.weights) ? new Float64Array(far.length) : undefined;
  for (const block of blocks.toSorted((a, b) => a.first - b.first)) {
    for (let row = 0, i = 0; row + 1 < block.offsets.length; row++) {
      for (; i < block.offsets[row + 1]; i++) {
        const at = offsets[block.far[i] + 1]++;
        far[at] = block.first + row;
        if (weights) weights[at] = block.weights?.[i] ?? 1;
      }
    }
  }
  return { offsets: offsets.subarray(0, -1), far, weights };
}
