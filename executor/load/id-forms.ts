// The two forms in which ids go to the partitions that own them, and are numbered there.
import { concat, concatRows, lengthOf, takeRows, type Frame } from '../columns/frame.ts';
import { distinct } from '../columns/orders.ts';
import { cutBefore } from '../columns/rows.ts';
import { textColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { NodeNames } from '../compute/partition.ts';
import { idsOfKeys, keysOfIds } from './id-keys.ts';
import { sortIds, type SortedIds } from '../columns/id-order.ts';
import type { IdRanges } from './id-ranges.ts';
import type { IdBatch } from './scanned.ts';

/** The distinct nodes in order, and the row among them of each id that was given. */
type Numbered = { names: NodeNames; rows: Uint32Array };

export interface IdForm<Message extends Frame> {
  /** A message for each partition, and where in all of them, end to end, each of the ids is. */
  split(batch: IdBatch): { messages: Message[]; positions: Uint32Array };
  /** Empties `messages`, to free them. */
  number(messages: Message[]): Promise<Numbered>;
}

/** Each distinct id and kind gets the next row. */
function dedupe(all: IdBatch, { order, repeats }: SortedIds): Numbered {
  const kinds = all.kinds ?? new Uint8Array(order.length);
  const rows = new Uint32Array(order.length);
  const firsts = new Uint32Array(order.length);
  let count = 0;
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && repeats[end] === 1) end++;
    for (let kind = 0; kind <= 1; kind++) {
      let found = false;
      for (let i = start; i < end; i++) {
        if (kinds[order[i]] !== kind) continue;
        found = true;
        firsts[count] = order[i];
        rows[order[i]] = count;
      }
      if (found) count++;
    }
  }
  const { ids, kinds: kind } = takeRows(all, firsts.subarray(0, count));
  return { names: { id: ids, kind }, rows };
}

export function textForm(
  exchange: Exchange,
  ranges: IdRanges,
  bipartite: boolean,
): IdForm<IdBatch> {
  return {
    split(batch) {
      const groups = ranges.split(batch.ids);
      const positions = new Uint32Array(lengthOf(batch.ids));
      let position = 0;
      for (const rows of groups) {
        for (let i = 0; i < rows.length; i++) positions[rows[i]] = position++;
      }
      return { messages: groups.map((rows) => takeRows(batch, rows)), positions };
    },
    async number(messages) {
      const none = { ids: textColumn([]), kinds: bipartite ? new Uint8Array() : undefined };
      const all = concatRows<IdBatch>([none, ...messages.splice(0)]);
      // Frees the messages, now that they are joined, before the sort takes as much again.
      await exchange.yield();
      return dedupe(all, await sortIds(all.ids, ranges.numeric, () => exchange.yield()));
    },
  };
}

/** Only if every id in the graph has a key. */
export function keyForm(
  exchange: Exchange,
  ranges: IdRanges,
  bipartite: boolean,
): IdForm<{ key: Uint32Array }> {
  // A range ends with both kinds of its last id.
  const limits = Array.from(keysOfIds({ ids: ranges.splitters }) as Uint32Array, (key) => key + 2);
  return {
    split(batch) {
      const { values, positions } = distinct(keysOfIds(batch) as Uint32Array);
      const runs = cutBefore(values, limits);
      return {
        messages: exchange.each((owner) => ({ key: runs[owner] ?? new Uint32Array() })),
        positions,
      };
    },
    async number(messages) {
      const keys = messages.splice(0).map(({ key }) => key);
      const { values, positions } = distinct(concat([new Uint32Array(), ...keys]));
      const { ids, kinds } = idsOfKeys(values);
      return { names: { id: ids, kind: bipartite ? kinds : undefined }, rows: positions };
    },
  };
}
