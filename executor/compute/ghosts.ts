// Agrees, once, on which values each partition reads from each other one, and in what order.
import { BitSet } from '../columns/bit-set.ts';
import { concat, take, type Numbers } from '../columns/frame.ts';
import { shifted } from '../columns/rows.ts';
import type { TextColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Arcs } from './arcs.ts';

/** A *slot* is one of the distinct nodes that a partition reads. Slots are in node order. */
export interface Slots {
  /** The node number of each slot. */
  ghostNodes: Uint32Array;
  /** Where the slots that each partition owns begin, then the total. */
  ghostStarts: number[];
  /** For each partition, the rows of ours that it reads. */
  readers: Uint32Array[];
}

/** Arcs whose far ends are slots. */
export type Links = Arcs & Slots;

function countEach(slots: Uint32Array, counts: Uint32Array): void {
  for (let i = 0; i < slots.length; i++) counts[slots[i]]++;
}

/** Overwrites the arcs' ends. */
export async function linkGhosts(exchange: Exchange, arcs: Arcs, starts: number[]): Promise<Links> {
  const read = new BitSet(starts[exchange.partitions] + 1);
  read.addAll(arcs.ends);
  const ghostNodes = read.members();
  read.replaceByPositions(arcs.ends);
  const ghostStarts = [...read.replaceByPositions(Uint32Array.from(starts))];
  const requests = exchange.each((owner) =>
    shifted(ghostNodes.subarray(ghostStarts[owner], ghostStarts[owner + 1]), -starts[owner]),
  );
  return { ...arcs, ghostNodes, ghostStarts, readers: await exchange.send('slots', requests) };
}

/** Gives each slot the value that its owner has for it. Only bare values travel. */
export async function pull<Values extends Numbers | TextColumn>(
  exchange: Exchange,
  name: string,
  { readers }: Slots,
  values: Values,
): Promise<Values> {
  const mail = readers.map((rows) => take(values, rows));
  return concat(await exchange.send(name, mail));
}

/** Sends each slot's value to its owner, and calls `merge` there in partition order. */
export async function push(
  exchange: Exchange,
  name: string,
  { readers, ghostStarts }: Slots,
  slotValues: Numbers,
  merge: (row: number, value: number) => void,
): Promise<void> {
  const mail = exchange.each((owner) =>
    slotValues.subarray(ghostStarts[owner], ghostStarts[owner + 1]),
  );
  (await exchange.send(name, mail)).forEach((values, sender) => {
    const rows = readers[sender];
    for (let i = 0; i < rows.length; i++) merge(rows[i], values[i]);
  });
}

/** For each row, how many arcs in any partition have it as their far end. */
export async function outDegrees(exchange: Exchange, links: Links): Promise<Uint32Array> {
  const ofSlots = new Uint32Array(links.ghostNodes.length);
  countEach(links.ends, ofSlots);
  const listings = new Uint32Array(links.rowCount);
  await push(exchange, 'listings', links, ofSlots, (row, count) => (listings[row] += count));
  return listings;
}
