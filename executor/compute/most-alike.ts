// For each own node, the nodes that share most with it: a row of a sparse matrix product (Gustavson,
// 1978), of which only the best few are kept. Own nodes go in waves. Each wave fetches the
// in-neighbours of its out-neighbours, and adds up in an array over the nodes that those name.
import { BestFew } from '../columns/best-few.ts';
import { BitSet } from '../columns/bit-set.ts';
import { concatRows, sliceRows, take } from '../columns/frame.ts';
import type { Lists } from '../columns/list-column.ts';
import { rangeOf } from '../columns/rows.ts';
import { lookUp } from '../exchange/spread-rows.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { ListBlock } from './edges.ts';
import { pull } from './ghosts.ts';
import { ENTRY_BYTES, fetchLists, neighboursIn, type Site } from './list-waves.ts';

/** Self loops count nowhere. */
export interface Likeness {
  /** For each own node, its out-neighbours. */
  sizes: Uint32Array;
  /** For each own node, its in-neighbours, or 0 if sharing it does not count. */
  sharers: Uint32Array;
  /** What one shared neighbour adds. It must be above 0. */
  weigh(sharers: number): number;
  score(shared: number, size: number, otherSize: number): number;
  topK: number;
  minScore: number;
  excludeLinked: boolean;
}

/** By `local`, and then best first. */
export type Matches = { local: Uint32Array; partner: Uint32Array; score: Float64Array };

/** In entries read: what a crash may cost, and what may pass between heartbeats. */
const [WAVE_WORK, YIELD_WORK] = [2 ** 32, 2 ** 22];
/** A node that a wave names has a number, a size and a sum. */
const NAMED_BYTES = 28;

/** The own nodes from `first` up to `end`, which have at most `rows` matches. */
interface Span {
  first: number;
  end: number;
  rows: number;
}

/** A node's lists must all be here at once, so a wave ends only between nodes. */
async function planWaves(
  { spareBytes, starts, steps }: Site,
  edges: EdgeStream,
  lengths: Uint32Array,
  topK: number,
): Promise<Span[]> {
  const spans: Span[] = [{ first: 0, end: 0, rows: 0 }];
  const lastWave = new Int32Array(lengths.length);
  let [entries, work] = [0, 0];
  const bytes = (): number =>
    entries * ENTRY_BYTES + Math.min(entries, starts[steps.partitions]) * NAMED_BYTES;
  function planBlock({ first, end, offsets, far }: ListBlock): void {
    for (let near = first; near < end; near++) {
      if (work > WAVE_WORK || bytes() > spareBytes) {
        spans.push({ first: near, end: near, rows: 0 });
        entries = work = 0;
      }
      let read = 0;
      for (let edge = offsets[near - first]; edge < offsets[near - first + 1]; edge++) {
        read += lengths[far[edge]];
        if (lastWave[far[edge]] !== spans.length) entries += lengths[far[edge]];
        lastWave[far[edge]] = spans.length;
      }
      work += read;
      spans[spans.length - 1].end++;
      spans[spans.length - 1].rows += Math.min(topK, read);
    }
  }
  for await (const block of edges.lists()) planBlock(block);
  return spans;
}

/** What a wave has fetched. Its lists hold positions in `nodes`. */
interface Fetched {
  lists: Lists;
  /** For each ghost, which of the lists is its own, or -1. */
  listOf: Int32Array;
  nodes: Uint32Array;
  sizes: Uint32Array;
}

class Matcher {
  readonly #likeness: Likeness;
  readonly #fetched: Fetched;
  readonly #neighbours: Uint32Array;
  readonly #firstNode: number;
  readonly #shared: Float64Array;
  /** Those with something shared. */
  readonly #met: Uint32Array;
  readonly #best: BestFew;
  readonly #matches: Matches;
  #rows = 0;

  constructor(
    likeness: Likeness,
    fetched: Fetched,
    edges: EdgeStream,
    first: number,
    rows: number,
  ) {
    this.#likeness = likeness;
    this.#fetched = fetched;
    this.#neighbours = edges.neighbours;
    this.#firstNode = first;
    this.#shared = new Float64Array(fetched.nodes.length);
    this.#met = new Uint32Array(fetched.nodes.length + 1);
    this.#best = new BestFew(likeness.topK);
    const [local, partner] = [new Uint32Array(rows), new Uint32Array(rows)];
    this.#matches = { local, partner, score: new Float64Array(rows) };
  }

  /** Matches the next own node, whose out-neighbours are `far`, and returns the work done. */
  match(local: number, far: Uint32Array): number {
    const { lists, listOf } = this.#fetched;
    const { offsets, items } = lists;
    const shared = this.#shared;
    const met = this.#met;
    let count = 0;
    let work = 0;
    for (let edge = 0; edge < far.length; edge++) {
      const list = listOf[far[edge]];
      if (list < 0 || this.#neighbours[far[edge]] === this.#firstNode + local) continue;
      const end = offsets[list + 1];
      const weight = this.#likeness.weigh(end - offsets[list]);
      work += end - offsets[list];
      for (let at = offsets[list]; at < end; at++) {
        const other = items[at];
        met[count] = other;
        count += Number(shared[other] === 0);
        shared[other] += weight;
      }
    }
    this.#keepBest(local, far, count);
    return work;
  }

  finish(): Matches {
    const { local, partner, score } = sliceRows(this.#matches, 0, this.#rows);
    return { local, partner: take(this.#fetched.nodes, partner), score };
  }

  #keepBest(local: number, far: Uint32Array, count: number): void {
    const { score, minScore, excludeLinked } = this.#likeness;
    const { nodes, sizes } = this.#fetched;
    const shared = this.#shared;
    const best = this.#best;
    const size = this.#likeness.sizes[local];
    const linked = excludeLinked ? take(this.#neighbours, far) : undefined;
    for (let i = 0; i < count; i++) {
      const other = this.#met[i];
      const value = score(shared[other], size, sizes[other]);
      shared[other] = 0;
      if (value < minScore || !best.admits(other, value)) continue;
      const node = nodes[other];
      if (node === this.#firstNode + local || (linked && includes(linked, node))) continue;
      best.add(other, value);
    }
    const start = this.#rows;
    this.#rows = best.drain(this.#matches.partner, this.#matches.score, start);
    this.#matches.local.fill(local, start, this.#rows);
  }
}

function includes(rising: Uint32Array, node: number): boolean {
  return rising[rising.length - 1] === node || rising[rangeOf(rising, node)] === node;
}

/** The blocks that hold a span's edges, so that no wave sorts the others. */
function around(edges: EdgeStream, span: Span): EdgeStream {
  return edges.derive(false, async function* () {
    for await (const { first, end, near, far } of edges.blocks()) {
      if (first >= span.end) return;
      if (end > span.first) yield { first, end, near, far };
    }
  });
}

export async function mostAlike(
  site: Site,
  { inEdges, outEdges }: Record<'inEdges' | 'outEdges', EdgeStream>,
  likeness: Likeness,
): Promise<Matches> {
  const { steps, starts } = site;
  const firstNode = starts[steps.partition];
  const lengths = await pull(steps, outEdges.ghosts, likeness.sharers);
  const spans = await planWaves(site, outEdges, lengths, likeness.topK);

  async function fetchFor(span: Span): Promise<Fetched> {
    const wanted = new BitSet(lengths.length);
    await around(outEdges, span).forEach((near, far) => {
      if (near >= span.first && near < span.end && lengths[far] > 0) wanted.add(far);
    });
    const ghosts = wanted.members();
    const listOf = new Int32Array(lengths.length).fill(-1);
    ghosts.forEach((ghost, list) => (listOf[ghost] = list));
    const source = neighboursIn(inEdges, firstNode);
    const lists = await fetchLists(site, source, take(outEdges.neighbours, ghosts));
    const named = new BitSet(starts[steps.partitions]);
    named.addAll(lists.items);
    named.replaceByPositions(lists.items);
    const [nodes, rows] = [named.members(), { sizes: likeness.sizes }];
    const { sizes } = await lookUp(steps.scope(), 'sizes', { rows, starts }, nodes);
    return { lists, listOf, nodes, sizes };
  }

  async function matchAll(span: Span): Promise<Matches> {
    const matcher = new Matcher(likeness, await fetchFor(span), outEdges, firstNode, span.rows);
    let work = 0;
    for await (const { first, end, offsets, far } of around(outEdges, span).lists()) {
      for (let near = Math.max(first, span.first); near < Math.min(end, span.end); near++) {
        work += matcher.match(near, far.subarray(offsets[near - first], offsets[near - first + 1]));
        if (work < YIELD_WORK) continue;
        work = 0;
        await steps.yield();
      }
    }
    return matcher.finish();
  }

  const waves = await steps.ride(spans.length, (counts) => Math.max(...counts));
  const found: Matches[] = [];
  for (let wave = 0; wave < waves; wave++) {
    site.onRound(wave + 1, waves);
    const work = (): Promise<Matches> => matchAll(spans[wave] ?? { first: 0, end: 0, rows: 0 });
    // The last is saved with the whole answer.
    found.push(await (wave + 1 < waves ? steps.stage(work) : work()));
  }
  return concatRows(found);
}
