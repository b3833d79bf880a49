// A gather against the edges' direction, without a second view of them. A node's terms then lie in
// many partitions, so they are added on fixed grids, where their order does not matter.
import { reusedBuffer, type BufferPool } from '../exchange/mailbox.ts';
import { workspace, type Workspace } from '../kernels/workspace.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock } from './edges.ts';
import { coarseGrid, fineGrid } from './exact-sum.ts';
import type { Steps } from './steps.ts';

/** Edges pass through the workspace this many at a time. */
const WINDOW = 2 ** 12;

type Grids = [coarse: number, fine: number];

function addSplits(splits: Float64Array, locals: Uint32Array, totals: Float64Array): void {
  for (let i = 0; i < locals.length; i++) {
    totals[2 * locals[i]] += splits[2 * i];
    totals[2 * locals[i] + 1] += splits[2 * i + 1];
  }
}

function joinSplits(splits: Float64Array, into: Float64Array): Float64Array {
  for (let i = 0; i < into.length; i++) into[i] = splits[2 * i] + splits[2 * i + 1];
  return into;
}

/** Keeps its buffers from round to round, since fresh memory costs more than filling it. */
export class Scatterer {
  readonly #steps: Steps;
  readonly #edges: EdgeStream;
  readonly #nodes: number;
  readonly #incoming: BufferPool[];
  readonly #totals: Float64Array;
  readonly #work: Workspace<
    Record<'sums' | 'values' | 'splits' | 'weights', Float64Array> & {
      far: Uint32Array;
      near: Uint16Array;
    }
  >;

  /** `nodes` are those of the whole graph, which no sum has more terms than. */
  constructor(steps: Steps, edges: EdgeStream, nodes: number) {
    this.#steps = steps;
    this.#edges = edges;
    this.#nodes = nodes;
    this.#incoming = edges.ghosts.readers.map(() => reusedBuffer());
    this.#totals = new Float64Array(2 * edges.size);
    this.#work = workspace({
      sums: [Float64Array, 2 * edges.neighbours.length],
      values: [Float64Array, 2 ** 16],
      splits: [Float64Array, 2 ** 17],
      far: [Uint32Array, WINDOW],
      near: [Uint16Array, WINDOW],
      weights: [Float64Array, WINDOW],
    });
  }

  async sum(values: Float64Array, bound: number, into: Float64Array): Promise<Float64Array> {
    const { readers, ghostStarts } = this.#edges.ghosts;
    const grids: Grids = [coarseGrid(bound), fineGrid(coarseGrid(bound), this.#nodes)];
    const sums = this.#work.sums.fill(0);
    for await (const block of this.#edges.blocks()) this.#addBlock(block, values, grids);
    const mail = readers.map((_, to) =>
      sums.subarray(2 * ghostStarts[to], 2 * ghostStarts[to + 1]),
    );
    this.#totals.fill(0);
    for (const [reader, theirs] of (await this.#steps.send(mail, this.#incoming)).entries()) {
      addSplits(theirs, readers[reader], this.#totals);
    }
    return joinSplits(this.#totals, into);
  }

  #addBlock(block: EdgeBlock, own: Float64Array, grids: Grids): void {
    const { far, near, weights, values, splits, sums, run } = this.#work;
    values.set(own.subarray(block.first, block.end));
    run('splitValues', values, block.end - block.first, ...grids, splits);
    for (let first = 0; first < block.far.length; first += WINDOW) {
      const end = Math.min(block.far.length, first + WINDOW);
      far.set(block.far.subarray(first, end));
      near.set(block.near.subarray(first, end));
      if (block.weights === undefined) {
        run('scatterSplits', far, near, end - first, splits, sums);
      } else {
        weights.set(block.weights.subarray(first, end));
        run('scatterWeighted', far, near, end - first, values, sums, weights, ...grids);
      }
    }
  }
}
