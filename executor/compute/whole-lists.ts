// Turns edges into lists with whole weights. Their total is below 2^53, so every sum of them is
// exact, and the same in whatever order and partitions it is taken.
import { sum } from '../columns/rows.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { ListBlock, WholeLists } from './edges.ts';
import { splitSum, totalOf } from './exact-sum.ts';
import { ARC_BYTES, KeptLists, Shelf, type Keeping } from './kept-lists.ts';
import type { Steps } from './steps.ts';

const BLOCK_ARCS = 2 ** 20;
const TOTAL_BITS = 50;

type Rounding = (weight: number) => number;

/** Scales by powers of two, so weights that were whole keep their ratios. None becomes 0. */
async function rounding(steps: Steps, edges: EdgeStream): Promise<Rounding> {
  let [heaviest, arcs] = [Number.MIN_VALUE, 0];
  await edges.forEach((_near, _far, weight) => {
    heaviest = Math.max(heaviest, weight);
    arcs++;
  });
  const bound = steps.ride(arcs, (all) => 2 * sum(all) + 1);
  const most = await steps.ride(heaviest, (all) => Math.max(...all));
  const unit = 2 ** Math.min(1023, Math.floor(Math.log2(most)));
  const totals = new Float64Array(edges.size);
  await edges.forEach((near, _, weight) => (totals[near] += weight / unit));
  const total = await steps.ride(splitSum(totals, await bound), totalOf);
  const scale = 2 ** (TOTAL_BITS - Math.ceil(Math.log2(Math.max(1, total))));
  return (weight) => (weight > 0 ? Math.max(1, Math.round((weight / unit) * scale)) : 0);
}

/** Fills one block with lists, in node numbers and without loops. */
class BlockWriter {
  readonly #first: number;
  readonly #offsets: Uint32Array;
  readonly #far: Uint32Array;
  readonly #weights?: Float64Array;
  #rows = 0;

  constructor(first: number, room: { rows: number; arcs: number }, weighted: boolean) {
    this.#first = first;
    this.#offsets = new Uint32Array(room.rows + 1);
    this.#far = new Uint32Array(room.arcs);
    this.#weights = weighted ? new Float64Array(room.arcs) : undefined;
  }

  fits(arcs: number): boolean {
    return this.#offsets[this.#rows] + arcs <= this.#far.length;
  }

  add(
    slice: ListBlock,
    neighbours: Uint32Array,
    round: Rounding,
    own: Omit<WholeLists, 'lists'>,
  ): void {
    const { offsets, far, weights } = slice;
    const [intoFar, intoWeights] = [this.#far, this.#weights];
    let used = this.#offsets[this.#rows];
    for (let row = 0; row + 1 < offsets.length; row++) {
      const node = this.#first + this.#rows;
      let degree = 0;
      for (let i = offsets[row]; i < offsets[row + 1]; i++) {
        const weight = weights === undefined ? 1 : round(weights[i]);
        degree += weight;
        if (intoWeights !== undefined) intoWeights[used] = weight;
        if ((intoFar[used++] = neighbours[far[i]]) !== node) continue;
        used--;
        degree += weight;
        own.loops[slice.first + row] = 1;
      }
      own.degrees[slice.first + row] = degree;
      this.#offsets[++this.#rows] = used;
    }
  }

  finish(): ListBlock {
    const used = this.#offsets[this.#rows];
    return {
      first: this.#first,
      end: this.#first + this.#rows,
      offsets: this.#offsets.slice(0, this.#rows + 1),
      far: this.#far.subarray(0, used),
      weights: this.#weights?.subarray(0, used),
    };
  }
}

export async function wholeLists(keeping: Keeping, edges: EdgeStream): Promise<WholeLists> {
  const { steps, starts, spareBytes } = keeping;
  const [first, nodes] = [starts[steps.partition], starts[steps.partitions]];
  const round = edges.weighted ? await rounding(steps, edges) : Math.round;
  const own = { degrees: new Float64Array(edges.size), loops: new Uint8Array(edges.size) };
  const blockArcs = Math.min(BLOCK_ARCS, Math.floor(spareBytes / 4 / ARC_BYTES));
  // The other half is for the waves in which they are contracted.
  const shelf = new Shelf(steps, spareBytes / 2);
  let writer: BlockWriter | undefined;
  for await (const slice of edges.lists()) {
    const arcs = slice.offsets[slice.end - slice.first] - slice.offsets[0];
    if (!writer?.fits(arcs)) {
      if (writer) await shelf.add(writer.finish());
      const room = { rows: edges.size - slice.first, arcs: Math.max(arcs, blockArcs) };
      writer = new BlockWriter(first + slice.first, room, edges.weighted);
    }
    writer.add(slice, edges.neighbours, round, own);
  }
  if (writer) await shelf.add(writer.finish());
  const arcs = await steps.ride(shelf.arcs, sum);
  return { ...own, lists: new KeptLists(keeping, shelf, { nodes, arcs }) };
}
