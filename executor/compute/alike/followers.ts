// Brings each node the *followers* of the nodes that it links to: their in-neighbours. A list says
// who wants it, so its owner sends it unasked, and no view of the out-edges is needed.
import { byteSize } from '../../../api/wording.ts';
import { cutBefore, rangeOf, startsOf, sum } from '../../columns/rows.ts';
import type { EdgeStream } from '../edge-stream.ts';
import type { EdgeBlock, ListBlock } from '../edges.ts';
import { ENTRY_BYTES, renumbered, type Site } from '../list-waves.ts';
import { NodeError } from '../node-error.ts';

export interface Wanted {
  /** For each own node, its in-neighbours, or 0 if sharing it does not count. */
  sharers: Uint32Array;
  /** Whether a node must also know of its links to those that do not count. */
  excludeLinked: boolean;
}

/** Each list follows two numbers: the node that it follows, and a spare. */
export const HEAD = 2;

export type Followers = {
  entries: Uint32Array;
  /** Of each list, and then the same but 0 for those that do not count. */
  lengths: Uint32Array;
  sharers: Uint32Array;
};

/** What the nodes from `first` up to `end` need of some lists, at most. */
export type Span = Record<'first' | 'end' | 'lists' | 'entries' | 'comparisons', number>;

/** What a crash may cost. */
const WAVE_COMPARISONS = 2 ** 32;
/** A node that a wave names has a number, a slot, a size and a sum. */
const NAMED_BYTES = 52;
/** At the least, an entry is held as received and in the kernel's memory. */
const LEAST_ENTRY_BYTES = 8;

const spanOf = (first: number, end: number): Span => ({
  first,
  end,
  lists: 0,
  entries: 0,
  comparisons: 0,
});

/** Adds the edges from `start` on whose far ends are below `limit`, and returns where they stop. */
function addEdges(
  span: Span,
  { first, near, far }: EdgeBlock,
  [start, limit]: number[],
  { sharers, excludeLinked }: Wanted,
  lastFirst: Int32Array,
): number {
  let [edge, lists, entries, comparisons] = [start, 0, 0, 0];
  for (const mark = span.first; edge < far.length && far[edge] < limit; edge++) {
    const local = first + near[edge];
    const length = sharers[local];
    if (length === 0 && !excludeLinked) continue;
    const isNew = Number(lastFirst[local] !== mark);
    lastFirst[local] = mark;
    lists += isNew;
    entries += length === 0 ? 1 : isNew * length;
    comparisons += length;
  }
  span.lists += lists;
  span.entries += entries + HEAD * lists;
  span.comparisons += comparisons;
  return edge;
}

/** Counts what the own lists add to each of some spans, which cover all nodes in order. */
async function measure(edges: EdgeStream, spans: Span[], wanted: Wanted): Promise<void> {
  const ends = spans.map(({ end }) => end);
  const limits = startsOf(cutBefore(edges.neighbours, ends).map(({ length }) => length));
  const lastFirst = new Int32Array(edges.size).fill(-1);
  for await (const block of edges.blocks()) {
    let edge = 0;
    for (const [at, span] of spans.entries())
      edge = addEdges(span, block, [edge, limits[at + 1]], wanted, lastFirst);
  }
}

/** The ends of a span's pieces. One node's lists must all be here at once, so it is never cut. */
export function cut({ steps, starts, spareBytes, freeBytes }: Site, shares: Span[]): number[] {
  const [{ first, end }] = shares;
  const entries = sum(shares.map((share) => share.entries));
  if (end - first === 1 && entries * LEAST_ENTRY_BYTES > Math.max(spareBytes, freeBytes)) {
    throw new NodeError(
      first - starts[steps.partition],
      (id) =>
        `similar needs at least ${byteSize(entries * LEAST_ENTRY_BYTES)} at once for the nodes that share a neighbour with ${id}, which is more than an executor has free; set a lower analyses.similar.maxNeighbourDegree, or give the job more memory`,
    );
  }
  const bytes = entries * ENTRY_BYTES + Math.min(entries, starts[starts.length - 1]) * NAMED_BYTES;
  const comparisons = sum(shares.map((share) => share.comparisons));
  const load = Math.max(bytes / spareBytes, comparisons / WAVE_COMPARISONS);
  const length = Math.max(1, Math.min(end - first, Math.ceil(load)));
  return Array.from({ length }, (_, i) => first + Math.floor(((end - first) * (i + 1)) / length));
}

/**
 * For each partition and wave, what it needs of the own lists. Spans are cut until each fits. Their
 * nodes share lists, so only a pass can tell if they do. Two steps a try.
 */
export async function planWaves(site: Site, edges: EdgeStream, wanted: Wanted): Promise<Span[][]> {
  const { steps, starts } = site;
  for (let ends = starts.slice(1).map((end) => [end]); ;) {
    const spans = ends.map((own, to) => own.map((end, i) => spanOf(own[i - 1] ?? starts[to], end)));
    await measure(edges, spans.flat(), wanted);
    const shares = await steps.send(spans);
    const finer = shares[0].flatMap((_, wave) =>
      cut(
        site,
        shares.map((share) => share[wave]),
      ),
    );
    ends = await steps.ride(finer, (all) => all);
    if (ends.every(({ length }, to) => length === spans[to].length)) return spans;
  }
}

/** The lists for one span. */
class Outbox {
  readonly first: number;
  readonly end: number;
  readonly #mail: Followers;
  #lists = 0;
  #used = 0;

  constructor({ first, end, lists, entries }: Span) {
    [this.first, this.end] = [first, end];
    const [lengths, sharers] = [new Uint32Array(lists), new Uint32Array(lists)];
    this.#mail = { entries: new Uint32Array(entries), lengths, sharers };
  }

  add(node: number, sharers: number, far: Uint32Array, from: number, to: number): void {
    const { entries } = this.#mail;
    let used = this.#used;
    entries[used++] = node;
    entries[used++] = node;
    for (let edge = from; edge < to; edge++) if (far[edge] !== node) entries[used++] = far[edge];
    this.#mail.lengths[this.#lists] = used - this.#used - HEAD;
    this.#mail.sharers[this.#lists++] = sharers;
    this.#used = used;
  }

  finish(): Followers {
    const { entries, lengths, sharers } = this.#mail;
    return {
      entries: entries.subarray(0, this.#used),
      lengths: lengths.subarray(0, this.#lists),
      sharers: sharers.subarray(0, this.#lists),
    };
  }
}

/** The block's far ends are node numbers. Of a list that does not count, a span gets only its own part. */
function deal(
  { starts, steps }: Site,
  { first, end, offsets, far }: ListBlock,
  { sharers, excludeLinked }: Wanted,
  outboxes: Outbox[],
): void {
  for (let local = first; local < end; local++) {
    if (sharers[local] === 0 && !excludeLinked) continue;
    const node = starts[steps.partition] + local;
    const from = offsets[local - first];
    const to = offsets[local - first + 1];
    for (let edge = from; edge < to;) {
      const owner = rangeOf(starts, far[edge]);
      const outbox = outboxes[owner];
      while (edge < to && far[edge] < outbox.first) edge++;
      const inside = edge;
      while (edge < to && far[edge] < outbox.end) edge++;
      if (edge > inside && sharers[local] > 0) outbox.add(node, sharers[local], far, from, to);
      else if (edge > inside) outbox.add(node, 0, far, inside, edge);
      while (edge < to && far[edge] < starts[owner + 1]) edge++;
    }
  }
}

/** The lists that name a node of this partition's span, by sender. `spans` has every partition's. */
export async function sendFollowers(
  site: Site,
  edges: EdgeStream,
  wanted: Wanted,
  spans: Span[],
): Promise<Followers[]> {
  const outboxes = spans.map((span) => new Outbox(span));
  for await (const block of renumbered(edges, edges.neighbours).lists())
    deal(site, block, wanted, outboxes);
  return site.steps.send(outboxes.map((outbox) => outbox.finish()));
}

/** For a partition that has had its last wave. */
export const emptySpan = (first: number): Span => spanOf(first, first);
