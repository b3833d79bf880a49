// Counts the triangles at each node. Nodes are ranked by degree, and each lists only the neighbours
// ranked before it, so no list is longer than √(2 × edges) (Suri and Vassilvitskii, 2011). A
// triangle is found once, at its middle node, in the list of its last.
//
// An entry of a list is twice the neighbour's place in the ranking, plus 1 if the two are *mutual*:
// linked both ways. The kernel has *slots* for places: a ghost's position among the ghosts.
import { BitSet } from '../columns/bit-set.ts';
import type { Lists } from '../columns/list-column.ts';
import { workspace, type Workspace } from '../kernels/workspace.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { ListBlock } from './edges.ts';
import { pull, push } from './ghosts.ts';
import { inWaves, renumbered, takeLists, type Site, type Wave } from './list-waves.ts';

/** For each own node. */
export interface TriangleCounts {
  triangles: Float64Array;
  /** Those of them in which the two other nodes are mutual. */
  mutual: Float64Array;
  /** Distinct neighbours, itself left out. */
  degrees: Uint32Array;
}

interface Ranks {
  /** Each ghost's slot, and each slot's place. */
  slots: Uint32Array;
  places: Uint32Array;
  /** For each own node, how many slots are ranked before it, and how many not after it. */
  before: Uint32Array;
  upTo: Uint32Array;
  /** Both entries of each ghost, so that an entry's position in it is the entry by slot. */
  known: BitSet;
  /** Above every entry. */
  end: number;
}

function ranksOf(own: Uint32Array, far: Uint32Array, nodes: number): Ranks {
  const known = new BitSet(2 * nodes + 1);
  for (const mutual of [0, 1]) known.addAll(far.map((place) => 2 * place + mutual));
  const slotsOf = (places: Uint32Array, shift: number): Uint32Array =>
    known.replaceByPositions(places.map((place) => 2 * place + shift)).map((at) => at >>> 1);
  const [slots, places] = [slotsOf(far, 0), far.toSorted()];
  return { slots, places, before: slotsOf(own, 0), upTo: slotsOf(own, 2), known, end: 2 * nodes };
}

/** Writes an entry for each of a node's neighbours from slot `least` up to `end`, and counts them. */
function entriesOf(
  { first, offsets, far }: ListBlock,
  near: number,
  least: number,
  end: number,
  into: Uint32Array,
): number {
  const to = offsets[near - first + 1];
  let count = 0;
  for (let edge = offsets[near - first]; edge < to; edge++) {
    const slot = far[edge];
    const mutual = edge + 1 < to && far[edge + 1] === slot ? 1 : 0;
    edge += mutual;
    into[count] = 2 * slot + mutual;
    count += Number(slot >= least) & Number(slot < end);
  }
  return count;
}

/** Each own node's rising list, by slot, and the slots that come after some own neighbour. */
async function orient(
  edges: EdgeStream,
  { slots, before, upTo }: Ranks,
  arcs: number,
): Promise<{ lists: Lists; degrees: Uint32Array; isLater: Uint8Array }> {
  // Pages that stay untouched cost nothing.
  const [offsets, items] = [new Uint32Array(edges.size + 1), new Uint32Array(arcs)];
  const [degrees, isLater] = [new Uint32Array(edges.size), new Uint8Array(slots.length)];
  const found = new Uint32Array(slots.length + 1);
  function orientBlock(block: ListBlock): void {
    for (let near = block.first; near < block.end; near++) {
      const later = entriesOf(block, near, upTo[near], slots.length, found);
      for (let i = 0; i < later; i++) isLater[found[i] >>> 1] = 1;
      const earlier = entriesOf(block, near, 0, before[near], found);
      if (earlier === 1) items[offsets[near]] = found[0];
      else if (earlier > 1) items.set(found.subarray(0, earlier).sort(), offsets[near]);
      offsets[near + 1] = offsets[near] + earlier;
      degrees[near] = earlier + later;
    }
  }
  for await (const block of edges.lists()) orientBlock(block);
  return { lists: { offsets, items }, degrees, isLater };
}

function toPlaces(lists: Lists, { places }: Ranks): Lists {
  const { items } = lists;
  for (let i = 0; i < items.length; i++) items[i] = 2 * places[items[i] >>> 1] + (items[i] & 1);
  return lists;
}

type Work = Workspace<
  Record<'list' | 'lasts' | 'starts' | 'entries' | 'cells' | 'mutualCells', Uint32Array> &
    Record<'corners' | 'own', Float64Array>
>;

function workFor(slots: number, entries: number): Work {
  return workspace({
    list: [Uint32Array, slots],
    lasts: [Uint32Array, slots + 1],
    starts: [Uint32Array, slots],
    entries: [Uint32Array, entries],
    cells: [Uint32Array, slots],
    mutualCells: [Uint32Array, slots],
    corners: [Float64Array, 2 * slots],
    own: [Float64Array, 2],
  });
}

/** Lays a wave's lists out by slot, without the nodes that are no ghosts here. The first is empty. */
function layOut({ lists, listOf }: Wave, { slots, known, end }: Ranks, work: Work): void {
  const [{ offsets, items }, { starts, entries }] = [lists, work];
  let used = 0;
  entries[used++] = end;
  for (let ghost = 0; ghost < slots.length; ghost++) {
    const list = listOf[ghost];
    starts[slots[ghost]] = list < 0 ? 0 : used;
    if (list < 0) continue;
    for (let at = offsets[list]; at < offsets[list + 1]; at++) {
      if (known.has(items[at])) entries[used++] = items[at];
    }
    entries[used++] = end;
  }
  known.replaceByPositions(entries.subarray(0, used));
}

/** Two counts for each own node, and for each slot: all triangles, and the mutual ones. */
type Tally = Record<'own' | 'far', Float64Array>;

function countBlock(
  block: ListBlock,
  { offsets, items }: Lists,
  { upTo }: Ranks,
  work: Work,
  tally: Tally,
): void {
  const { list, lasts, starts, entries, cells, mutualCells, corners, own } = work;
  for (let near = block.first; near < block.end; near++) {
    const length = offsets[near + 1] - offsets[near];
    const count = length && entriesOf(block, near, upTo[near], starts.length, lasts);
    if (count === 0) continue;
    for (let i = 0; i < length; i++) list[i] = items[offsets[near] + i];
    work.run(
      'closeTriangles',
      list,
      length,
      lasts,
      count,
      starts,
      entries,
      cells,
      mutualCells,
      corners,
      own,
    );
    tally.own[2 * near] += own[0];
    tally.own[2 * near + 1] += own[1];
    own[0] = own[1] = 0;
  }
}

/** `all` has a mutual neighbour twice. `places` ranks the own nodes, and `arcs` bounds their edges. */
export async function countTriangles(
  site: Site,
  all: EdgeStream,
  places: Uint32Array,
  arcs: number,
): Promise<TriangleCounts> {
  const { steps, starts } = site;
  const ranks = ranksOf(places, await pull(steps, all.ghosts, places), starts[steps.partitions]);
  const { slots } = ranks;
  const edges = renumbered(all, slots);
  const { lists, degrees, isLater } = await orient(edges, ranks, arcs);
  const lengths = degrees.map((_, local) => lists.offsets[local + 1] - lists.offsets[local]);
  const farLengths = await pull(steps, all.ghosts, lengths);
  let work: Work | undefined;
  const { own, far } = await inWaves<Tally>(site, all, {
    source: (locals) => toPlaces(takeLists(lists, locals), ranks),
    lengths: farLengths.map((length, ghost) => (length > 1 ? length * isLater[slots[ghost]] : 0)),
    state: { own: new Float64Array(2 * all.size), far: new Float64Array(2 * slots.length) },
    async visit(wave, tally) {
      const room = wave.lists.items.length + wave.lists.offsets.length;
      if (work === undefined || work.entries.length < room) work = workFor(slots.length, 2 * room);
      layOut(wave, ranks, work);
      work.corners.set(tally.far);
      for await (const block of edges.lists()) countBlock(block, lists, ranks, work, tally);
      tally.far.set(work.corners);
    },
  });
  async function totalled(which: number): Promise<Float64Array> {
    const totals = new Float64Array(all.size).map((_, local) => own[2 * local + which]);
    const theirs = new Float64Array(slots).map((slot) => far[2 * slot + which]);
    await push(steps, all.ghosts, theirs, (local, count) => (totals[local] += count));
    return totals;
  }
  return { triangles: await totalled(0), mutual: await totalled(1), degrees };
}
