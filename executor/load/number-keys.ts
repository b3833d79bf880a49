// Where every id has a key, every partition gets the set of all, and a node's number is its rank.
import type { IdBatch } from '../columns/id-sorter.ts';
import { sequence, sum } from '../columns/rows.ts';
import type { EdgeBatch, EdgeChunk } from '../compute/shuffle/shipment.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { FIRST_KEYS, idsOfKeys, keysOfIds } from './id-keys.ts';
import type { KeySet, PackedKeys } from './key-set.ts';
import { oneByOne } from './spool.ts';
import type { Batch, Inventory, Numbers, Staged } from './stager.ts';

const PAGE_IDS = 2 ** 18;

/** Large sets are united a slice by each partition, so that none reads all of every other's. */
async function unite(exchange: Exchange, keys: KeySet, inventories: Inventory[]): Promise<void> {
  let sets = inventories.map((from) => from.keys?.packed);
  if (sets.includes(undefined)) {
    const span = Math.max(...inventories.map((from) => from.keys!.span));
    const edge = (owner: number): number => Math.floor((span * owner) / exchange.partitions);
    const slice = (owner: number): PackedKeys => keys.pack(edge(owner), edge(owner + 1));
    for (const set of await exchange.send('key-slices', exchange.each(slice))) keys.addPacked(set);
    sets = await exchange.share('keys', slice(exchange.partition));
  }
  for (const set of sets) keys.addPacked(set!);
  for (const from of inventories) from.keys = undefined;
}

async function* ranked(keys: KeySet, { chunks }: Batch): AsyncGenerator<EdgeChunk> {
  for await (const chunk of oneByOne(chunks)) yield { ...chunk, pairs: keys.rank(chunk.pairs) };
}

async function* edgeBatches(keys: KeySet, batches: Batch[]): AsyncGenerator<EdgeBatch> {
  for (const batch of batches) {
    if (!batch.ids) yield { chunks: ranked(keys, batch) };
    else {
      const numbers = keys.rank(keysOfIds(await batch.ids.take())!);
      yield { numbers, chunks: oneByOne(batch.chunks) };
    }
  }
}

export async function numberKeys(
  exchange: Exchange,
  staged: Staged,
  list: (own: IdBatch) => Promise<void>,
): Promise<Numbers> {
  const keys = staged.keys!;
  staged.keys = undefined;
  await unite(exchange, keys, staged.inventories);
  const lasts = keysOfIds({ ids: staged.ranges.splitters })!;
  // A range ends with both kinds of its last id.
  const starts = [0, ...exchange.each((owner) => keys.countBelow((lasts[owner] ?? Infinity) + 2))];
  const end = starts[exchange.partition + 1];
  for (let first = starts[exchange.partition]; first < end; first += PAGE_IDS) {
    await list(idsOfKeys(keys.select(sequence(Math.min(PAGE_IDS, end - first), first))));
    await exchange.yield();
  }
  const idBytes = sum(FIRST_KEYS.map((key) => keys.size - keys.countBelow(key)));
  return { starts, idBytes, batches: edgeBatches(keys, staged.batches) };
}
