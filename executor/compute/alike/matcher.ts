// One wave's lists, laid out for the kernel that adds them up and keeps each node's best matches.
import { BitSet } from '../../columns/bit-set.ts';
import { concat, sliceRows, take } from '../../columns/frame.ts';
import { risingOrder } from '../../columns/orders.ts';
import { accumulate, extremesOf, sequence, sum } from '../../columns/rows.ts';
import { workspace, type Workspace } from '../../kernels/workspace.ts';
import { HEAD, type Followers, type Span, type Wanted } from './followers.ts';

/** What a sum is divided by. In the order by which the kernel knows them. */
const SCALES = ['none', 'union', 'geometricMean'] as const;

/** Self loops count nowhere. */
export interface Likeness extends Wanted {
  /** For each own node, its out-neighbours. */
  sizes: Uint32Array;
  /** What one shared neighbour adds, where `scale` is none. It must be above 0. Default: 1. */
  weigh?(sharers: number): number;
  scale: (typeof SCALES)[number];
  topK: number;
  minScore: number;
}

/** By `local`, and then best first. */
export type Matches = { local: Uint32Array; partner: Uint32Array; score: Float64Array };

/** Each node's are together, and the nodes in no order. */
type Found = Omit<Matches, 'local'>;

/** What may pass between heartbeats. */
const [YIELD_COMPARISONS, YIELD_ROWS] = [2 ** 24, 2 ** 15];

/** As in kernels/links.as.ts. */
const BATCH = 1024;

/** In the `Wave` of kernels/matches.as.ts. */
const [QUEUE_HEAD, WAVE_FIELDS] = [19, 25];

type Work = Workspace<
  Record<'entries' | 'offsets' | 'links' | 'slots' | 'nodes' | 'marks' | 'sizes', Uint32Array> &
    Record<'wave' | 'lists' | 'batch' | 'queue' | 'runs' | 'partner', Uint32Array> &
    Record<'weights' | 'sums' | 'pairs' | 'score', Float64Array>
>;

/** Writes each list's sharers into its spare, and returns where the lists start. */
function placeLists(entries: Uint32Array, lengths: Uint32Array, sharers: Uint32Array): Uint32Array {
  const starts = new Uint32Array(lengths.length);
  for (let list = 0, at = 0; list < lengths.length; at += HEAD + lengths[list++]) {
    starts[list] = at;
    entries[at + 1] = sharers[list];
  }
  return starts;
}

function copyRuns(runs: Uint32Array, firstLocal: number, from: Found, to: Matches): void {
  const { local, partner, score } = to;
  for (let node = 0, row = 0; 2 * node < runs.length; node++) {
    for (let at = runs[2 * node], end = at + runs[2 * node + 1]; at < end; at++, row++) {
      local[row] = firstLocal + node;
      partner[row] = from.partner[at];
      score[row] = from.score[at];
    }
  }
}

/** Nodes are known by their position in `nodes`. */
export class Matcher {
  /** Those that the lists name, and the span's. */
  readonly nodes: Uint32Array;
  readonly #likeness: Likeness;
  readonly #work: Work;
  /** The position of the span's first node, and the span's length. */
  readonly #first: number;
  readonly #count: number;
  readonly #comparisons: number;

  constructor(likeness: Likeness, mail: Followers[], { first, end }: Span, allNodes: number) {
    const [lengths, sharers] = (['lengths', 'sharers'] as const).map((name) =>
      concat(mail.map((followers) => followers[name])),
    );
    const entries = sum(mail.map((followers) => followers.entries.length));
    const [named, count] = [Math.min(allNodes, entries + end - first), end - first];
    const [{ weigh, topK }, longest] = [likeness, Math.max(0, extremesOf(sharers)[1])];
    this.#likeness = likeness;
    this.#count = count;
    this.#work = workspace({
      entries: [Uint32Array, entries],
      lists: [Uint32Array, 2 * lengths.length],
      batch: [Uint32Array, 2 * BATCH],
      offsets: [Uint32Array, count + 2],
      links: [Uint32Array, entries],
      slots: [Uint32Array, named],
      nodes: [Uint32Array, named],
      marks: [Uint32Array, named],
      sizes: [Uint32Array, named],
      weights: [Float64Array, weigh ? longest + 1 : 0],
      sums: [Float64Array, weigh ? named : 0],
      pairs: [Float64Array, 4 * named + 2],
      wave: [Uint32Array, WAVE_FIELDS],
      queue: [Uint32Array, count + 2],
      runs: [Uint32Array, 2 * count],
      partner: [Uint32Array, YIELD_ROWS + topK],
      score: [Float64Array, YIELD_ROWS + topK],
    });
    const work = this.#work;
    mail.reduce((at, one) => (work.entries.set(one.entries, at), at + one.entries.length), 0);
    [this.nodes, this.#first] =
      named === allNodes ? [sequence(allNodes), first] : this.#renumber(first, allNodes);
    if (weigh) work.weights.forEach((_, length) => (work.weights[length] = weigh(length)));
    this.#comparisons = this.#link(lengths, sharers);
  }

  /** No more matches than this can be found. */
  get mostRows(): number {
    return Math.min(this.#count * this.#likeness.topK, this.#comparisons);
  }

  /** The matches, a few at a time, each lot valid until the next. */
  *matches(sizes: Uint32Array): Generator<Found> {
    const { weigh, scale, topK, minScore, excludeLinked } = this.#likeness;
    const { run, wave, queue, runs, partner, score, ...work } = this.#work;
    const { entries, offsets, links, slots, nodes, marks, weights, sums, pairs } = work;
    slots.set(sizes);
    const arrays = [entries, offsets, links, slots, nodes, marks, work.sizes, sums];
    const addresses = [...arrays, weigh && weights, pairs, queue, runs, partner, score].map(
      (array) => array?.byteOffset ?? 0,
    );
    wave.set([...addresses, SCALES.indexOf(scale), topK, +excludeLinked, this.#first, this.#count]);
    while (wave[QUEUE_HEAD] < this.#count) {
      const rows = run('matchNodes', wave, minScore, YIELD_ROWS, YIELD_COMPARISONS);
      const found = sliceRows({ partner, score }, 0, rows);
      if (this.nodes.at(-1) !== this.nodes.length - 1)
        found.partner.forEach((position, row) => (partner[row] = this.nodes[position]));
      yield found;
    }
  }

  /** All the lots, joined, put in the order of their nodes. `local` counts from `firstLocal`. */
  inOrder(found: Found, firstLocal: number): Matches {
    const { length } = found.partner;
    const [local, partner] = [new Uint32Array(length), new Uint32Array(length)];
    const matches = { local, partner, score: new Float64Array(length) };
    copyRuns(this.#work.runs, firstLocal, found, matches);
    return matches;
  }

  #renumber(first: number, allNodes: number): [nodes: Uint32Array, first: number] {
    const named = new BitSet(allNodes + 1);
    named.addAll(this.#work.entries);
    named.addAll(sequence(this.#count, first));
    named.replaceByPositions(this.#work.entries);
    return [named.members(), named.replaceByPositions(Uint32Array.of(first))[0]];
  }

  /** Tells each node of the span where the lists that name it are. Returns the comparisons. */
  #link(lengths: Uint32Array, sharers: Uint32Array): number {
    const { entries, lists, offsets, links, batch, run } = this.#work;
    // By length, so that equal weights are added in one order and tie exactly.
    const order = this.#likeness.weigh ? risingOrder(sharers) : undefined;
    const starts = placeLists(entries, lengths, sharers);
    lists.set(order ? take(starts, order) : starts);
    lists.set(order ? take(lengths, order) : lengths, lengths.length);
    const given = [entries, lists, lengths.length, this.#first, this.#count, batch, offsets];
    const comparisons = run('linkLists', ...given, 0);
    accumulate(offsets);
    run('linkLists', ...given, links);
    return comparisons;
  }
}
