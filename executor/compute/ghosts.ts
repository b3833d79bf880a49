// Agrees, once, on which values each partition reads from each other one, and in what order.
import type { BitSet } from '../columns/bit-set.ts';
import { concat, concatRows, take, type Column, type Numbers } from '../columns/frame.ts';
import { GrowingList, shifted } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';

/** A *ghost* stands for one of the distinct nodes that a partition reads. They are in node order. */
export interface Ghosts {
  ghostNodes: Uint32Array;
  /** Where the ghosts of each partition's nodes begin, then the total. */
  ghostStarts: number[];
  /** For each partition, the nodes of ours that it reads. */
  readers: Uint32Array[];
  /** The ghosts of the graph's hubs, if it has any. Every partition has one for each. */
  hubs?: Uint32Array;
}

/** One step, in which each partition gets its mail. */
export interface Sender {
  send<Mail>(mail: Mail[]): Promise<Mail[]>;
}

/** `read` has the nodes that this partition reads, and room for one past the last node. */
export async function agreeOnGhosts(
  exchange: Exchange,
  read: BitSet,
  starts: number[],
): Promise<Ghosts> {
  const ghostNodes = read.members();
  const ghostStarts = [...read.replaceByPositions(Uint32Array.from(starts))];
  const requests = exchange.each((owner) =>
    shifted(ghostNodes.subarray(ghostStarts[owner], ghostStarts[owner + 1]), -starts[owner]),
  );
  return { ghostNodes, ghostStarts, readers: await exchange.send('ghosts', requests) };
}

/** Gives each ghost the value that its owner has for it. Only bare values travel. */
export async function pull<Values extends Column>(
  sender: Sender,
  { readers }: Ghosts,
  values: Values,
): Promise<Values> {
  return concat(await sender.send(readers.map((read) => take(values, read))));
}

/** Some far ends, and their new values. */
export type Changes<Values extends Numbers> = { far: Uint32Array; value: Values };

function changedAmong(read: Uint32Array, changed: Uint8Array): Uint32Array {
  const rows = new GrowingList();
  for (let i = 0; i < read.length; i++) if (changed[read[i]] === 1) rows.push(i);
  return rows.finish();
}

/** For each other partition, the values that it reads and that have a 1 in `changed`. */
export function changesFor<Values extends Numbers>(
  partition: number,
  { readers }: Ghosts,
  values: Values,
  changed: Uint8Array,
): Changes<Values>[] {
  return readers.map((read, reader) => {
    const far = reader === partition ? new Uint32Array() : changedAmong(read, changed);
    return { far, value: take(values, take(read, far)) };
  });
}

/** Like `pull`, for the few values that `changesFor` picks. */
export async function sendChanges<Values extends Numbers>(
  sender: Sender,
  { ghostStarts }: Ghosts,
  mail: Changes<Values>[],
): Promise<Changes<Values>> {
  const received = await sender.send(mail);
  return concatRows(
    received.map(({ far, value }, owner) => ({ far: shifted(far, ghostStarts[owner]), value })),
  );
}

/** Sends each ghost's value to its owner, and calls `merge` there in partition order. */
export async function push(
  sender: Sender,
  { readers, ghostStarts }: Ghosts,
  ghostValues: Numbers,
  merge: (local: number, value: number) => void,
): Promise<void> {
  const mail = readers.map((_, owner) =>
    ghostValues.subarray(ghostStarts[owner], ghostStarts[owner + 1]),
  );
  (await sender.send(mail)).forEach((values, reader) => {
    const read = readers[reader];
    for (let i = 0; i < read.length; i++) merge(read[i], values[i]);
  });
}
