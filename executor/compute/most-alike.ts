// For each own node, the nodes that share most with it: a row of a sparse matrix product (Gustavson,
// 1978), of which only the best few are kept. Own nodes go in waves. Each wave fetches the
// in-neighbours of its out-neighbours, and adds up what each node that those name shares.
import { InputError } from '../../api/errors.ts';
import { formatCount } from '../../api/wording.ts';
import { BitSet } from '../columns/bit-set.ts';
import { concatRows, sliceRows, take } from '../columns/frame.ts';
import type { Lists } from '../columns/list-column.ts';
import { risingOrder } from '../columns/orders.ts';
import { accumulate, rowsWhere, sequence, sum } from '../columns/rows.ts';
import { lookUp } from '../exchange/spread-rows.ts';
import { workspace, type Workspace } from '../kernels/workspace.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { ListBlock } from './edges.ts';
import { pull } from './ghosts.ts';
import { ENTRY_BYTES, fetchLists, neighboursIn, renumbered, type Site } from './list-waves.ts';

/** What a sum is divided by. In the order by which the kernel `bestPairs` knows them. */
const SCALES = ['none', 'union', 'geometricMean'] as const;

/** Self loops count nowhere. */
export interface Likeness {
  /** For each own node, its out-neighbours. */
  sizes: Uint32Array;
  /** For each own node, its in-neighbours, or 0 if sharing it does not count. */
  sharers: Uint32Array;
  /** What one shared neighbour adds. It must be above 0. Default: 1. */
  weigh?(sharers: number): number;
  scale: (typeof SCALES)[number];
  topK: number;
  minScore: number;
  excludeLinked: boolean;
}

/** By `local`, and then best first. */
export type Matches = { local: Uint32Array; partner: Uint32Array; score: Float64Array };

/** In entries read: what a crash may cost, and what may pass between heartbeats. */
const [WAVE_WORK, YIELD_WORK] = [2 ** 32, 2 ** 22];
/** A node that a wave names has a number, a size and a sum. */
const NAMED_BYTES = 44;
/** A match is held twice: in its wave, and in the whole answer. */
const MATCH_BYTES = 32;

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
        if (lastWave[far[edge]] !== spans.length) entries += lengths[far[edge]] + 1;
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

/** What a wave has fetched. Nodes are known by their position in `nodes`. */
interface Fetched {
  /** The ghosts that the span links to, with the position and the list of each. */
  ghosts: Uint32Array;
  positions: Uint32Array;
  lists: Lists;
  nodes: Uint32Array;
  sizes: Uint32Array;
  /** What an own node of the span adds to its index to get its position. */
  ownShift: number;
}

type Work = Workspace<
  Record<'entries' | 'sizes' | 'starts', Uint32Array> & Record<'table' | 'pairs', Float64Array>
>;

/** Before a list's nodes come its weight, in two numbers, its own node and its length. */
const HEAD = 4;

class Matcher {
  /** For each ghost, where its list is among the entries. */
  readonly starts: Uint32Array;
  readonly #likeness: Likeness;
  readonly #nodes: Uint32Array;
  readonly #ownShift: number;
  readonly #work: Work;
  readonly #matches: Matches;
  readonly #room: number;
  #rows = 0;

  constructor(
    likeness: Likeness,
    fetched: Fetched,
    ghostCount: number,
    most: number,
    room: number,
  ) {
    const { ghosts, lists, sizes } = fetched;
    this.starts = new Uint32Array(ghostCount);
    this.#likeness = likeness;
    this.#nodes = fetched.nodes;
    this.#ownShift = fetched.ownShift;
    this.#work = workspace({
      entries: [Uint32Array, lists.items.length + HEAD * ghosts.length],
      sizes: [Uint32Array, sizes.length],
      starts: [Uint32Array, ghosts.length],
      table: [Float64Array, 2 * sizes.length],
      pairs: [Float64Array, 2 * sizes.length],
    });
    this.#work.sizes.set(sizes);
    this.#layOut(fetched);
    this.#room = room;
    const rows = Math.min(most, room + likeness.topK);
    const [local, partner] = [new Uint32Array(rows), new Uint32Array(rows)];
    this.#matches = { local, partner, score: new Float64Array(rows) };
  }

  /** Whether it has found more matches than there is room for. */
  get isFull(): boolean {
    return this.#rows > this.#room;
  }

  /**
   * Matches nodes from `start` on, until `stop`, a heartbeat is due or it is full, and returns where
   * it got. The block's far ends are `starts`.
   */
  matchSome({ first, offsets, far }: ListBlock, start: number, stop: number): number {
    const { weigh, scale, topK, minScore, excludeLinked, sizes: ownSizes } = this.#likeness;
    const { run, starts, entries, table, pairs, sizes } = this.#work;
    const { local, partner, score } = this.#matches;
    const pairNodes = new Uint32Array(pairs.buffer, pairs.byteOffset, 2 * pairs.length);
    let near = start;
    for (let work = 0; near < stop && work < YIELD_WORK && !this.isFull; near++) {
      const from = offsets[near - first];
      const lists = offsets[near - first + 1] - from;
      if (lists === 0) continue;
      for (let i = 0; i < lists; i++) starts[i] = far[from + i];
      // Lists lie by length, so equal weights are added in one order and tie exactly.
      if (weigh) starts.subarray(0, lists).sort();
      const self = this.#ownShift + near;
      const met = run(
        'addUpLists',
        starts,
        lists,
        entries,
        self,
        +excludeLinked,
        table,
        sizes.length,
        pairs,
      );
      const best = run(
        'bestPairs',
        pairs,
        met,
        topK,
        SCALES.indexOf(scale),
        ownSizes[near],
        sizes,
        minScore,
      );
      for (let i = 0; i < best; i++) {
        local[this.#rows] = near;
        partner[this.#rows] = pairNodes[4 * i];
        score[this.#rows++] = pairs[2 * i + 1];
      }
      work += (met + lists) * lists;
    }
    return near;
  }

  finish(): Matches {
    const { local, partner, score } = sliceRows(this.#matches, 0, this.#rows);
    return { local, partner: take(this.#nodes, partner), score };
  }

  #layOut({ ghosts, positions, lists: { offsets, items } }: Fetched): void {
    const { entries } = this.#work;
    const bytes = new DataView(entries.buffer, entries.byteOffset);
    const { weigh } = this.#likeness;
    const lengths = ghosts.map((_, list) => offsets[list + 1] - offsets[list]);
    const order = weigh ? risingOrder(lengths) : sequence(lengths.length);
    for (let i = 0, used = 0; i < order.length; i++) {
      const list = order[i];
      const length = lengths[list];
      this.starts[ghosts[list]] = used;
      bytes.setFloat64(4 * used, weigh?.(length) ?? 1, true);
      entries[used + 2] = positions[list];
      entries[used + 3] = length;
      used += HEAD;
      for (let at = offsets[list]; at < offsets[list + 1]; at++) entries[used++] = items[at];
    }
  }
}

/** Gives the lists of the `wanted` among some rows, and an empty one for each other row. */
function padded({ offsets, items }: Lists, wanted: Uint32Array, rows: number): Lists {
  const lengths = new Uint32Array(rows + 1);
  wanted.forEach((row, list) => (lengths[row + 1] = offsets[list + 1] - offsets[list]));
  return { offsets: accumulate(lengths), items };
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
  const { steps, starts, freeBytes } = site;
  const mostRows = Math.floor(freeBytes / MATCH_BYTES);
  const firstNode = starts[steps.partition];
  const lengths = await pull(steps, outEdges.ghosts, likeness.sharers);
  const spans = await planWaves(site, outEdges, lengths, likeness.topK);

  async function fetchFor(span: Span): Promise<Fetched> {
    const linked = new BitSet(lengths.length);
    await around(outEdges, span).forEach((near, far) => {
      if (near >= span.first && near < span.end) linked.add(far);
    });
    const ghosts = linked.members();
    const targets = take(outEdges.neighbours, ghosts);
    const wanted = rowsWhere(ghosts.length, (row) => lengths[ghosts[row]] > 0);
    const source = neighboursIn(inEdges, firstNode);
    const lists = padded(
      await fetchLists(site, source, take(targets, wanted)),
      wanted,
      ghosts.length,
    );
    const named = new BitSet(starts[steps.partitions] + 1);
    for (const some of [
      lists.items,
      targets,
      sequence(span.end - span.first, firstNode + span.first),
    ])
      named.addAll(some);
    named.replaceByPositions(lists.items);
    const positions = named.replaceByPositions(targets);
    const ownShift =
      named.replaceByPositions(Uint32Array.of(firstNode + span.first))[0] - span.first;
    const [nodes, rows] = [named.members(), { sizes: likeness.sizes }];
    const { sizes } = await lookUp(steps.scope(), 'sizes', { rows, starts }, nodes);
    return { ghosts, positions, lists, nodes, sizes, ownShift };
  }

  async function matchAll(span: Span, room: number): Promise<Matches> {
    const matcher = new Matcher(likeness, await fetchFor(span), lengths.length, span.rows, room);
    for await (const block of renumbered(around(outEdges, span), matcher.starts).lists()) {
      const stop = Math.min(block.end, span.end);
      for (let near = Math.max(block.first, span.first); near < stop; await steps.yield()) {
        near = matcher.matchSome(block, near, stop);
        if (!matcher.isFull) continue;
        throw new InputError(
          `similar finds more rows than the ${formatCount(mostRows)} that fit in an executor's memory; lower analyses.similar.topK, raise its minScore, or give the job more memory`,
        );
      }
    }
    return matcher.finish();
  }

  const waves = await steps.ride(spans.length, (counts) => Math.max(...counts));
  const found: Matches[] = [];
  for (let wave = 0; wave < waves; wave++) {
    site.onRound(wave + 1, waves);
    const room = mostRows - sum(found.map(({ local }) => local.length));
    const work = (): Promise<Matches> =>
      matchAll(spans[wave] ?? { first: 0, end: 0, rows: 0 }, room);
    // The last is saved with the whole answer.
    found.push(await (wave + 1 < waves ? steps.stage(work) : work()));
  }
  return concatRows(found);
}
