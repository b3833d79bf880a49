// Counts the triangles at each node. Nodes are ranked by degree, and each lists only the neighbours
// ranked before it, so no list is longer than √(2 × edges) (Suri and Vassilvitskii, 2011). A
// triangle is found once, at its middle node, in the list of its last.
//
// An entry of a list is twice the neighbour's place in the ranking, plus 1 if the two are *mutual*:
// linked both ways.
import { BitSet } from '../columns/bit-set.ts';
import { take } from '../columns/frame.ts';
import type { Lists } from '../columns/list-column.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { ListBlock } from './edges.ts';
import { pull, push } from './ghosts.ts';
import { inWaves, takeLists, type Site, type Wave } from './list-waves.ts';

/** For each node. */
export interface Corners {
  triangles: Float64Array;
  /** Those of them in which the two other nodes are mutual. */
  mutual: Float64Array;
}

export interface TriangleCounts extends Corners {
  /** Distinct neighbours, itself left out. */
  degrees: Uint32Array;
}

const corners = (size: number): Corners => ({
  triangles: new Float64Array(size),
  mutual: new Float64Array(size),
});

/** Each own node's rising list, and the ghosts that are ranked after some own neighbour. */
async function orient(
  edges: EdgeStream,
  { places, farPlaces, arcs }: Record<'places' | 'farPlaces', Uint32Array> & { arcs: number },
): Promise<{ lists: Lists; degrees: Uint32Array; later: Uint8Array }> {
  // Pages that stay untouched cost nothing.
  const [offsets, items] = [new Uint32Array(edges.size + 1), new Uint32Array(arcs)];
  const [degrees, later] = [new Uint32Array(edges.size), new Uint8Array(farPlaces.length)];
  function orientBlock({ first, end, offsets: bounds, far }: ListBlock): void {
    for (let near = first; near < end; near++) {
      const [place, to] = [places[near], bounds[near - first + 1]];
      let [used, degree] = [offsets[near], 0];
      for (let edge = bounds[near - first]; edge < to; edge++) {
        const ghost = far[edge];
        const mutual = edge + 1 < to && far[edge + 1] === ghost ? 1 : 0;
        edge += mutual;
        if (farPlaces[ghost] === place) continue;
        degree++;
        if (farPlaces[ghost] < place) items[used++] = farPlaces[ghost] * 2 + mutual;
        else later[ghost] = 1;
      }
      if (used > offsets[near] + 1) items.subarray(offsets[near], used).sort();
      offsets[near + 1] = used;
      degrees[near] = degree;
    }
  }
  for await (const block of edges.lists()) orientBlock(block);
  return { lists: { offsets, items: items.subarray(0, offsets[edges.size]) }, degrees, later };
}

/** Lists with *slots* for places: a ghost's position among the ghosts. Other nodes are dropped. */
interface SlotLists {
  starts: Uint32Array;
  entries: Int32Array;
}

/** `known` has both entries of each ghost. Each list ends with a number above them all. */
function inSlots({ offsets, items }: Lists, known: BitSet, end: number): SlotLists {
  const starts = new Uint32Array(offsets.length);
  const kept = new Uint32Array(items.length + offsets.length);
  let used = 0;
  for (let list = 0; list + 1 < offsets.length; starts[++list] = used) {
    for (let at = offsets[list]; at < offsets[list + 1]; at++) {
      if (known.has(items[at])) kept[used++] = items[at];
    }
    kept[used++] = end;
  }
  known.replaceByPositions(kept.subarray(0, used));
  return { starts, entries: new Int32Array(kept.buffer, 0, used) };
}

/** The counts of ghosts are by slot. */
type Tally = Record<'own' | 'far', Corners>;

class Counter {
  readonly #own: SlotLists;
  readonly #places: Uint32Array;
  readonly #farPlaces: Uint32Array;
  readonly #slots: Uint32Array;
  /** By slot: 1 if in the list of the node in hand, or 3 if also mutual with it. */
  readonly #marks: Uint8Array;
  /** By entry: how often it has closed a triangle with that node, and a mutual last node or not. */
  readonly #closed: Int32Array;
  readonly #found: Int32Array;

  constructor(own: SlotLists, places: Uint32Array, farPlaces: Uint32Array, slots: Uint32Array) {
    this.#own = own;
    this.#places = places;
    this.#farPlaces = farPlaces;
    this.#slots = slots;
    this.#marks = new Uint8Array(slots.length);
    this.#closed = new Int32Array(2 * slots.length);
    this.#found = new Int32Array(slots.length + 1);
  }

  count(block: ListBlock, lists: SlotLists, listOf: Wave['listOf'], tally: Tally): void {
    const { starts, entries } = this.#own;
    const [marks, closed] = [this.#marks, this.#closed];
    for (let near = block.first; near < block.end; near++) {
      const [from, to] = [starts[near], starts[near + 1] - 1];
      if (from === to) continue;
      for (let at = from; at < to; at++) marks[entries[at] >> 1] = 1 + 2 * (entries[at] & 1);
      this.#close(block, near, lists, listOf, tally);
      for (let at = from; at < to; at++) {
        const slot = entries[at] >> 1;
        tally.far.triangles[slot] += closed[2 * slot] + closed[2 * slot + 1];
        tally.far.mutual[slot] += closed[2 * slot + 1];
        marks[slot] = closed[2 * slot] = closed[2 * slot + 1] = 0;
      }
    }
  }

  /** Finds the triangles that have `near` in the middle. */
  #close(
    { first, offsets, far }: ListBlock,
    near: number,
    { starts, entries }: SlotLists,
    listOf: Wave['listOf'],
    tally: Tally,
  ): void {
    const [marks, closed, found] = [this.#marks, this.#closed, this.#found];
    const [place, to] = [this.#places[near], offsets[near - first + 1]];
    const last = this.#own.entries[this.#own.starts[near + 1] - 2] | 1;
    for (let edge = offsets[near - first]; edge < to; edge++) {
      const ghost = far[edge];
      const mutual = edge + 1 < to && far[edge + 1] === ghost ? 1 : 0;
      edge += mutual;
      if (this.#farPlaces[ghost] <= place || listOf[ghost] < 0) continue;
      // No branch on a mark, which would be mispredicted.
      let count = 0;
      for (let at = starts[listOf[ghost]], entry = entries[at]; entry <= last;) {
        found[count] = entry;
        count += marks[entry >> 1] & 1;
        entry = entries[++at];
      }
      if (count === 0) continue;
      let [withNear, withGhost] = [0, 0];
      for (let i = 0; i < count; i++) {
        const entry = found[i];
        closed[(entry & ~1) | mutual]++;
        withNear += marks[entry >> 1] >> 1;
        withGhost += entry & 1;
      }
      tally.own.triangles[near] += count;
      tally.own.mutual[near] += withGhost;
      tally.far.triangles[this.#slots[ghost]] += count;
      tally.far.mutual[this.#slots[ghost]] += withNear;
    }
  }
}

/** `edges` has a mutual neighbour twice. `places` ranks the own nodes, and `arcs` bounds their edges. */
export async function countTriangles(
  site: Site,
  edges: EdgeStream,
  places: Uint32Array,
  arcs: number,
): Promise<TriangleCounts> {
  const { steps, starts } = site;
  const farPlaces = await pull(steps, edges.ghosts, places);
  const { lists, degrees, later } = await orient(edges, { places, farPlaces, arcs });
  const end = 2 * starts[steps.partitions];
  const known = new BitSet(end + 1);
  for (const mutual of [0, 1]) known.addAll(farPlaces.map((place) => 2 * place + mutual));
  const slots = known.replaceByPositions(farPlaces.map((place) => 2 * place)).map((at) => at >>> 1);
  const counter = new Counter(inSlots(lists, known, end), places, farPlaces, slots);
  const lengths = degrees.map((_, local) => lists.offsets[local + 1] - lists.offsets[local]);
  const farLengths = await pull(steps, edges.ghosts, lengths);
  const { own, far } = await inWaves<Tally>(site, edges, {
    source: (locals) => takeLists(lists, locals),
    lengths: farLengths.map((length, ghost) => (length > 1 ? length * later[ghost] : 0)),
    state: { own: corners(edges.size), far: corners(slots.length) },
    async visit(wave, tally) {
      const theirs = inSlots(wave.lists, known, end);
      for await (const block of edges.lists()) counter.count(block, theirs, wave.listOf, tally);
    },
  });
  for (const name of ['triangles', 'mutual'] as const) {
    const totals = own[name];
    await push(steps, edges.ghosts, take(far[name], slots), (at, count) => (totals[at] += count));
  }
  return { ...own, degrees };
}
