// Brings other nodes' lists of neighbours here, in waves that fit memory. A list travels once to
// each partition that wants it in a wave, however many of that partition's nodes read it.
import { concat, take } from '../columns/frame.ts';
import { packLists, unpackLists, type Lists } from '../columns/list-column.ts';
import { distinct } from '../columns/orders.ts';
import { cutBefore, GrowingList, rowsWhere, shifted } from '../columns/rows.ts';
import type { EdgeStream } from './edge-stream.ts';
import { Done, type Steps } from './steps.ts';

/** An entry is held four times: as cut out, as sent, as received and in order. */
export const ENTRY_BYTES = 16;

/** What operators need of the graph. */
export interface Site {
  steps: Steps;
  /** For messages. */
  analysis: string;
  /** Each partition's first node, then the number of nodes. */
  starts: number[];
  spareBytes: number;
  /** All the data that this executor may hold. */
  freeBytes: number;
  onRound(round: number, rounds?: number): void;
}

/** The lists of some own nodes, in the order given. */
export type ListSource = (locals: Uint32Array) => Lists | Promise<Lists>;

export const takeLists = (lists: Lists, rows: Uint32Array): Lists =>
  unpackLists(take(packLists(lists), rows));

function translate(far: Uint32Array, numbers: Uint32Array, into: Uint32Array): Uint32Array {
  for (let i = 0; i < far.length; i++) into[i] = numbers[far[i]];
  return into.subarray(0, far.length);
}

/** Edges with each far end's number in its place. They are still sorted, so no cache miss is paid. */
export function renumbered(edges: EdgeStream, numbers: Uint32Array): EdgeStream {
  return edges.derive(false, async function* () {
    let buffer = new Uint32Array();
    for await (const { first, end, near, far } of edges.blocks()) {
      if (buffer.length < far.length) buffer = new Uint32Array(2 * far.length);
      yield { first, end, near, far: translate(far, numbers, buffer) };
    }
  });
}

/** Serves each own node's neighbours, itself left out, with one pass over the edges a wave. */
export function neighboursIn(edges: EdgeStream, first: number): ListSource {
  return async (asked) => {
    const { values: locals, positions } = distinct(asked);
    const [offsets, items] = [new Uint32Array(locals.length + 1), new GrowingList()];
    const { neighbours } = edges;
    let next = 0;
    for await (const { first: from, end, offsets: bounds, far } of edges.lists()) {
      for (; next < locals.length && locals[next] < end; offsets[++next] = items.length) {
        const local = locals[next];
        for (let edge = bounds[local - from]; edge < bounds[local - from + 1]; edge++) {
          if (neighbours[far[edge]] !== first + local) items.push(neighbours[far[edge]]);
        }
      }
    }
    return takeLists({ offsets, items: items.finish() }, positions);
  };
}

/** The lists of some rising nodes, of any partitions. Two steps. */
export async function fetchLists(
  { steps, starts }: Site,
  source: ListSource,
  nodes: Uint32Array,
): Promise<Lists> {
  const runs = cutBefore(nodes, starts.slice(1, -1));
  const asked = await steps.send(runs.map((run, owner) => shifted(run, -starts[owner])));
  const { offsets, items } = await source(concat(asked));
  let at = 0;
  const answers = asked.map(({ length }) => {
    const bounds = offsets.subarray(at, (at += length) + 1);
    const own = items.subarray(bounds[0], bounds[length]);
    return packLists({ offsets: shifted(bounds, -bounds[0]), items: own });
  });
  return unpackLists(concat(await steps.send(answers)));
}

export interface Wave {
  lists: Lists;
  /** For each ghost, which of the lists is its own, or -1. */
  listOf: Int32Array;
}

export interface WaveWork<State> {
  source: ListSource;
  /** For each ghost, the length of its list, or 0 if that is not needed. */
  lengths: Uint32Array;
  /** Changed in place by each wave, and checkpointed. */
  state: State;
  visit(wave: Wave, state: State): Promise<void>;
}

/** Shows `visit` each needed list of a ghost exactly once. */
export async function inWaves<State>(
  site: Site,
  { neighbours }: EdgeStream,
  { source, lengths, state, visit }: WaveWork<State>,
): Promise<State> {
  const ghosts = rowsWhere(lengths.length, (ghost) => lengths[ghost] > 0);
  const waves: Uint32Array[] = [];
  for (let start = 0, end = 0; start < ghosts.length; start = end) {
    for (let bytes = 0; end < ghosts.length && bytes < site.spareBytes; end++) {
      bytes += lengths[ghosts[end]] * ENTRY_BYTES;
    }
    waves.push(ghosts.subarray(start, end));
  }
  const most = await site.steps.ride(waves.length, (counts) => Math.max(1, ...counts));
  return site.steps.loop(state, async (now, wave) => {
    site.onRound(wave + 1, most);
    const wanted = waves[wave] ?? new Uint32Array();
    const lists = await fetchLists(site, source, take(neighbours, wanted));
    const listOf = new Int32Array(neighbours.length).fill(-1);
    wanted.forEach((ghost, list) => (listOf[ghost] = list));
    await visit({ lists, listOf }, now);
    return wave + 1 < most ? now : new Done(now);
  });
}
