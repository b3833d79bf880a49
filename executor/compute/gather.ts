// For each own node, the sum of its neighbours' values, each times its edge's weight.
import { takeFloats } from '../columns/frame.ts';
import { reusedBuffer, type BufferPool } from '../exchange/mailbox.ts';
import { workspace, type Workspace } from '../kernels/workspace.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock } from './edges.ts';
import type { Ghosts } from './ghosts.ts';
import type { Steps } from './steps.ts';

/** Edges pass through the workspace this many at a time, so its 4 GiB do not limit them. */
const WINDOW = 2 ** 12;

/** Keeps its buffers from round to round, since fresh memory costs more than filling it. */
export class Gatherer {
  readonly #steps: Steps;
  readonly #outgoing: Float64Array[];
  readonly #incoming: BufferPool[];
  readonly #work: Workspace<
    Record<'ghostValues' | 'sums' | 'weights', Float64Array> & {
      far: Uint32Array;
      near: Uint16Array;
    }
  >;

  constructor(steps: Steps, { ghostNodes, ghostStarts, readers }: Ghosts) {
    this.#steps = steps;
    this.#work = workspace({
      ghostValues: [Float64Array, ghostNodes.length],
      sums: [Float64Array, 2 ** 16],
      far: [Uint32Array, WINDOW],
      near: [Uint16Array, WINDOW],
      weights: [Float64Array, WINDOW],
    });
    this.#incoming = readers.map(reusedBuffer);
    this.#outgoing = readers.map(({ length }, reader) =>
      reader === steps.partition
        ? this.#work.ghostValues.subarray(ghostStarts[reader], ghostStarts[reader + 1])
        : new Float64Array(length),
    );
  }

  async sum(edges: EdgeStream, values: Float64Array, into: Float64Array): Promise<Float64Array> {
    const { readers, ghostStarts } = edges.ghosts;
    const mail = readers.map((read, reader) => takeFloats(values, read, this.#outgoing[reader]));
    for (const [owner, theirs] of (await this.#steps.send(mail, this.#incoming)).entries()) {
      if (owner !== this.#steps.partition) this.#work.ghostValues.set(theirs, ghostStarts[owner]);
    }
    for await (const block of edges.blocks()) into.set(this.#sumBlock(block), block.first);
    return into;
  }

  #sumBlock(block: EdgeBlock): Float64Array {
    const { far, near, weights, ghostValues, run } = this.#work;
    const sums = this.#work.sums.subarray(0, block.end - block.first).fill(0);
    for (let first = 0; first < block.far.length; first += WINDOW) {
      const end = Math.min(block.far.length, first + WINDOW);
      far.set(block.far.subarray(first, end));
      near.set(block.near.subarray(first, end));
      if (block.weights === undefined) {
        run('addValues', far, near, end - first, ghostValues, sums);
      } else {
        weights.set(block.weights.subarray(first, end));
        run('addWeightedValues', far, near, end - first, ghostValues, sums, weights);
      }
    }
    return sums;
  }
}
