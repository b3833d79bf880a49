// The Jaccard similarity of each edge. The end with fewer neighbours sends its list to the other,
// so an edge costs the smaller of its two degrees, and a hub never costs its degree squared.
import { BitSet } from '../columns/bit-set.ts';
import { take } from '../columns/frame.ts';
import { packLists, unpackLists, type Lists } from '../columns/list-column.ts';
import { rowsWhere } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { lookUp } from '../exchange/spread-rows.ts';
import { pull } from './ghosts.ts';
import type { Adjacency } from './views.ts';

export interface JaccardOptions {
  starts: number[];
  /** An edge that cannot reach this similarity is not measured, and gets 0. */
  floor: number;
  /** How many list entries to fetch at a time. */
  waveEntries: number;
}

function withoutLoops({ offsets, slots, ghostNodes }: Adjacency, firstNode: number): Lists {
  const lists = { offsets: new Uint32Array(offsets.length), items: new Uint32Array(slots.length) };
  let used = 0;
  for (let row = 0; row + 1 < offsets.length; row++) {
    for (let arc = offsets[row]; arc < offsets[row + 1]; arc++) {
      if (ghostNodes[slots[arc]] !== firstNode + row) lists.items[used++] = ghostNodes[slots[arc]];
    }
    lists.offsets[row + 1] = used;
  }
  return { offsets: lists.offsets, items: lists.items.subarray(0, used) };
}

/** 1 for each arc that is measured here: those whose row is the larger end. */
function arcsToMeasure(
  { offsets, slots, ghostNodes }: Adjacency,
  firstNode: number,
  [degrees, slotDegrees]: Uint32Array[],
  floor: number,
): Uint8Array {
  const measured = new Uint8Array(slots.length);
  for (let row = 0; row < degrees.length; row++) {
    for (let arc = offsets[row]; arc < offsets[row + 1]; arc++) {
      const smaller = slotDegrees[slots[arc]];
      const excess = degrees[row] - smaller || firstNode + row - ghostNodes[slots[arc]];
      if (excess > 0 && smaller / degrees[row] >= floor) measured[arc] = 1;
    }
  }
  return measured;
}

/** Cuts the slots whose lists are needed into waves of bounded size. */
function planWaves(
  links: Adjacency,
  measured: Uint8Array,
  degrees: Uint32Array,
  most: number,
): Uint32Array[] {
  const needed = new Uint8Array(degrees.length);
  for (let arc = 0; arc < measured.length; arc++) needed[links.slots[arc]] |= measured[arc];
  const slots = rowsWhere(needed.length, (slot) => needed[slot] === 1);
  const waves: Uint32Array[] = [];
  for (let start = 0, end = 0; start < slots.length; start = end) {
    for (let size = 0; end < slots.length && size < most; end++) size += degrees[slots[end]];
    waves.push(slots.subarray(start, end));
  }
  return waves;
}

function countMarked({ offsets, items }: Lists, list: number, marks: BitSet): number {
  let count = 0;
  for (let i = offsets[list]; i < offsets[list + 1]; i++) if (marks.has(items[i])) count++;
  return count;
}

/** One similarity for each arc of `links`, which must run both ways. One arc of each edge gets 0. */
export async function jaccard(
  exchange: Exchange,
  links: Adjacency,
  { starts, floor, waveEntries }: JaccardOptions,
): Promise<Float64Array> {
  const { offsets, slots, ghostNodes } = links;
  const own = withoutLoops(links, starts[exchange.partition]);
  const degrees = own.offsets.subarray(1).map((end, row) => end - own.offsets[row]);
  const slotDegrees = await pull(exchange, 'degrees', links, degrees);
  const measured = arcsToMeasure(links, starts[exchange.partition], [degrees, slotDegrees], floor);
  const waves = planWaves(links, measured, slotDegrees, waveEntries);
  const similarity = new Float64Array(slots.length);
  const marks = new BitSet(starts[exchange.partitions]);

  const measureRow = (row: number, lists: Lists, listOfSlot: Int32Array): void => {
    let mine: Uint32Array | undefined;
    for (let arc = offsets[row]; arc < offsets[row + 1]; arc++) {
      if (measured[arc] === 0 || listOfSlot[slots[arc]] < 0) continue;
      if (mine === undefined) {
        mine = own.items.subarray(own.offsets[row], own.offsets[row + 1]);
        for (const node of mine) marks.add(node);
      }
      const shared = countMarked(lists, listOfSlot[slots[arc]], marks);
      similarity[arc] = shared / (degrees[row] + slotDegrees[slots[arc]] - shared);
    }
    for (const node of mine ?? []) marks.delete(node);
  };

  const source = { rows: { lists: packLists(own) }, starts };
  const count = Math.max(...(await exchange.share('waves', waves.length)));
  for (let wave = 0; wave < count; wave++) {
    const wanted = waves[wave] ?? new Uint32Array();
    const { lists } = await lookUp(exchange, `wave-${wave}`, source, take(ghostNodes, wanted));
    const listOfSlot = new Int32Array(ghostNodes.length).fill(-1);
    wanted.forEach((slot, list) => (listOfSlot[slot] = list));
    const unpacked = unpackLists(lists);
    await exchange.forEachRow(degrees.length, (row) => measureRow(row, unpacked, listOfSlot));
  }
  return similarity;
}
