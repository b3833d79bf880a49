// Passes short lists backwards along the edges, once for each hop. After hop h a node's list holds
// the best places within h hops of it, itself included. The cost is edges x hops x list length.
import type { SettingsOf } from '../../../api/analyses/catalogue.ts';
import { BitSet } from '../../columns/bit-set.ts';
import { packLists, unpackLists, type Lists } from '../../columns/list-column.ts';
import { GrowingList, sequence } from '../../columns/rows.ts';
import type { Edges, ListBlock } from '../../compute/edges.ts';
import type { Graph } from '../../compute/graph.ts';
import { ENTRY, ListMerger } from './list-merger.ts';
import { PickList, type Picks } from './picks.ts';
import { Shortlist } from './shortlist.ts';

export interface Search {
  graph: Graph;
  settings: SettingsOf<'recommendations'>;
  outEdges: Edges;
  /** The place of each own node, and of each far end of `outEdges`. */
  places: Uint32Array;
  farPlaces: Uint32Array;
}

export interface Pass {
  picks: Picks;
  /** Own nodes for which a list ran out before their answer was certain. */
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
  { outEdges, places }: Pick<Search, 'outEdges' | 'places'>,
  lists: Lists,
  length: number,
): Promise<Lists> {
  const [merger, best] = [new ListMerger(lists, length), new Shortlist(length)];
  const [ends, items] = [new Uint32Array(places.length + 1), new GrowingList()];
  const extendBlock = ({ first, end, offsets, far }: ListBlock): void => {
    for (let local = first; local < end; local++) {
      best.clear();
      best.offer(places[local], 0);
      merger.merge(far, offsets[local - first], offsets[local - first + 1], best);
      for (let i = 0; i < best.length; i++) {
        items.push(best.places[i]);
        items.push(best.hops[i]);
      }
      ends[local + 1] = items.length;
    }
  };
  for await (const block of outEdges.lists()) extendBlock(block);
  return { offsets: ends, items: items.finish() };
}

/** The last hop, which leaves out the node itself and, if asked, those it follows. */
async function choose(
  { graph, outEdges, places, farPlaces, settings }: Search,
  merger: ListMerger,
  locals: Uint32Array,
): Promise<Pick<Pass, 'picks' | 'unsure'>> {
  const [best, excluded] = [new Shortlist(settings.topK), new BitSet(graph.summary.nodes)];
  const [picks, unsure] = [new PickList(), new GrowingList()];
  const chooseFor = (local: number, { first, offsets, far }: ListBlock): void => {
    const [from, to] = [offsets[local - first], offsets[local - first + 1]];
    const followedEnd = settings.excludeFollowed ? to : 0;
    excluded.add(places[local]);
    for (let edge = from; edge < followedEnd; edge++) excluded.add(farPlaces[far[edge]]);
    best.clear();
    const knownUpTo = merger.merge(far, from, to, best, excluded);
    excluded.delete(places[local]);
    for (let edge = from; edge < followedEnd; edge++) excluded.delete(farPlaces[far[edge]]);
    if (best.worst > knownUpTo) unsure.push(local);
    else for (let i = 0; i < best.length; i++) picks.add(local, best.places[i], best.hops[i]);
  };
  let next = 0;
  for await (const block of outEdges.lists()) {
    while (next < locals.length && locals[next] < block.end) chooseFor(locals[next++], block);
  }
  return { picks: picks.finish(), unsure: unsure.finish() };
}

/** How many nodes each own node reaches, itself included, counted up to `most`. */
export async function countReach(
  search: Pick<Search, 'graph' | 'settings' | 'outEdges'>,
  most: number,
): Promise<Uint32Array> {
  const { graph, outEdges, settings } = search;
  const numbered = { outEdges, places: sequence(graph.size, graph.first) };
  let own = await extend(numbered, selfLists(outEdges.neighbours), most);
  for (let hop = 1; hop < settings.hops; hop++) {
    own = await extend(numbered, unpackLists(await graph.pull(outEdges, packLists(own))), most);
  }
  const { offsets } = own;
  return offsets.subarray(1).map((end, local) => (end - offsets[local]) / ENTRY);
}

export async function listPass(search: Search, locals: Uint32Array, length: number): Promise<Pass> {
  const { graph, outEdges, settings } = search;
  let lists = selfLists(search.farPlaces);
  for (let hop = 1; hop < settings.hops; hop++) {
    graph.onRound(hop, settings.hops);
    const own = packLists(await extend(search, lists, length));
    lists = unpackLists(await graph.pull(outEdges, own));
  }
  graph.onRound(settings.hops, settings.hops);
  const { offsets, items } = lists;
  const countFull = (count: number, end: number, i: number): number =>
    count + Number(end - offsets[i] === length * ENTRY);
  return {
    ...(await choose(search, new ListMerger(lists, length), locals)),
    entries: items.length / ENTRY,
    cutLists: offsets.subarray(1).reduce(countFull, 0),
  };
}
