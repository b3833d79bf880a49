// Passes short lists backwards along the edges, once for each hop. After hop h a node's list holds
// the best places within h hops of it, itself included. The cost is edges x hops x list length.
import type { RecommendationsSpec } from '../../../api/analyses/schema.ts';
import { BitSet } from '../../columns/bit-set.ts';
import { packLists, unpackLists, type Lists } from '../../columns/list-column.ts';
import { GrowingList, sequence } from '../../columns/rows.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { pull } from '../../compute/ghosts.ts';
import type { Adjacency } from '../../compute/views.ts';
import { ENTRY, ListMerger } from './list-merger.ts';
import { PickList, type Picks } from './picks.ts';
import { Shortlist } from './shortlist.ts';

export interface Search {
  settings: RecommendationsSpec;
  outLinks: Adjacency;
  /** The place of each row, and of each slot of `outLinks`. */
  places: Uint32Array;
  slotPlaces: Uint32Array;
  nodes: number;
}

export interface Pass {
  picks: Picks;
  /** Rows for which a list ran out before their answer was certain. */
  unsure: Uint32Array;
  /** Of the last hop's lists: their entries, and how many were cut short. */
  entries: number;
  cutLists: number;
}

function selfLists(places: Uint32Array): Lists {
  const items = new Uint32Array(places.length * ENTRY);
  for (let i = 0; i < places.length; i++) items[i * ENTRY] = places[i];
  return { offsets: sequence(places.length + 1).map((i) => i * ENTRY), items };
}

async function extend(
  exchange: Exchange,
  { outLinks, places }: Search,
  lists: Lists,
  length: number,
): Promise<Lists> {
  const [merger, best] = [new ListMerger(outLinks, lists, length), new Shortlist(length)];
  const [offsets, items] = [new Uint32Array(places.length + 1), new GrowingList()];
  await exchange.forEachRow(places.length, (row) => {
    best.clear();
    best.offer(places[row], 0);
    merger.merge(row, best);
    for (let i = 0; i < best.length; i++) {
      items.push(best.places[i]);
      items.push(best.hops[i]);
    }
    offsets[row + 1] = items.length;
  });
  return { offsets, items: items.finish() };
}

/** The last hop, which leaves out the node itself and, if asked, those it follows. */
async function choose(
  exchange: Exchange,
  { outLinks, places, slotPlaces, settings, nodes }: Search,
  merger: ListMerger,
  rows: Uint32Array,
): Promise<Pick<Pass, 'picks' | 'unsure'>> {
  const { offsets, slots } = outLinks;
  const [best, excluded] = [new Shortlist(settings.topK), new BitSet(nodes)];
  const [picks, unsure] = [new PickList(), new GrowingList()];
  await exchange.forEachRow(rows.length, (index) => {
    const row = rows[index];
    const followedEnd = settings.excludeFollowed ? offsets[row + 1] : 0;
    excluded.add(places[row]);
    for (let arc = offsets[row]; arc < followedEnd; arc++) excluded.add(slotPlaces[slots[arc]]);
    best.clear();
    const knownUpTo = merger.merge(row, best, excluded);
    excluded.delete(places[row]);
    for (let arc = offsets[row]; arc < followedEnd; arc++) excluded.delete(slotPlaces[slots[arc]]);
    if (best.worst > knownUpTo) unsure.push(row);
    else for (let i = 0; i < best.length; i++) picks.add(row, best.places[i], best.hops[i]);
  });
  return { picks: picks.finish(), unsure: unsure.finish() };
}

export async function listPass(
  exchange: Exchange,
  search: Search,
  { rows, length }: { rows: Uint32Array; length: number },
  onHop: (hop: number) => void,
): Promise<Pass> {
  let lists = selfLists(search.slotPlaces);
  for (let hop = 1; hop < search.settings.hops; hop++) {
    onHop(hop);
    const own = packLists(await extend(exchange, search, lists, length));
    lists = unpackLists(await pull(exchange, `hop-${hop}`, search.outLinks, own));
  }
  onHop(search.settings.hops);
  const { offsets, items } = lists;
  const countFull = (count: number, end: number, i: number): number =>
    count + Number(end - offsets[i] === length * ENTRY);
  return {
    ...(await choose(exchange, search, new ListMerger(search.outLinks, lists, length), rows)),
    entries: items.length / ENTRY,
    cutLists: offsets.subarray(1).reduce(countFull, 0),
  };
}
