// One synchronous round of PageRank over a partition's in-links.
import { startsOf, sum } from '../columns/rows.ts';
import { blocksOf, type ArcBlock } from './arcs.ts';
import type { Links } from './ghosts.ts';
import { workspace, type Workspace } from '../kernels/workspace.ts';

/** A coarse part and a fine part, each of which adds up exactly, in any order. */
export type SplitSum = [number, number];

export function totalOf(sums: SplitSum[]): number {
  return sum(sums.map(([coarse]) => coarse)) + sum(sums.map(([, fine]) => fine));
}

export interface Walk {
  damping: number;
  /** How many nodes the walk restarts at, and which are ours. All of them, if `rows` is absent. */
  restart: { rows?: Uint32Array; total: number };
}

/** Arcs pass through the workspace this many at a time, so its 4 GiB do not limit them. */
const WINDOW = 2 ** 12;

export class RankKernel {
  readonly #links: Links;
  readonly #partition: number;
  readonly #walk: Walk;
  readonly #readerStarts: number[];
  readonly #work: Workspace<
    Record<
      'ranks' | 'outWeights' | 'scratch' | 'slotShares' | 'outgoing' | 'weights' | 'total',
      Float64Array
    > &
      Record<'readers' | 'ends', Uint32Array> & { restarts: Uint8Array; rows: Uint16Array }
  >;

  constructor(links: Links, partition: number, outWeights: Float64Array, walk: Walk) {
    this.#links = links;
    this.#partition = partition;
    this.#walk = walk;
    this.#readerStarts = startsOf(links.readers.map((rows) => rows.length));
    const read = this.#readerStarts[links.readers.length];
    const work = (this.#work = workspace({
      ranks: [Float64Array, links.rowCount],
      outWeights: [Float64Array, links.rowCount],
      scratch: [Float64Array, links.rowCount],
      restarts: [Uint8Array, links.rowCount],
      slotShares: [Float64Array, links.ghostNodes.length],
      readers: [Uint32Array, read],
      outgoing: [Float64Array, read],
      ends: [Uint32Array, WINDOW],
      rows: [Uint16Array, WINDOW],
      weights: [Float64Array, WINDOW],
      total: [Float64Array, 2],
    }));
    work.outWeights.set(outWeights);
    links.readers.forEach((rows, reader) => work.readers.set(rows, this.#readerStarts[reader]));
    if (walk.restart.rows === undefined) work.restarts.fill(1);
    for (const row of walk.restart.rows ?? []) work.restarts[row] = 1;
  }

  /** The current ranks, which the next `advance` overwrites. */
  get ranks(): Float64Array {
    return this.#work.ranks;
  }

  /** The rank held by nodes without out-weight, and the shares that each other partition reads. */
  share(): { sunk: SplitSum; mail: Float64Array[] } {
    const { ranks, outWeights, scratch, total, readers, outgoing, slotShares, run } = this.#work;
    run('shareRanks', ranks, outWeights, scratch, ranks.length, total);
    const mail = this.#links.readers.map(({ length }, reader) => {
      const first = this.#readerStarts[reader];
      const isOwn = reader === this.#partition;
      const into = isOwn
        ? slotShares.subarray(this.#links.ghostStarts[reader])
        : outgoing.subarray(first);
      run('gatherShares', scratch, readers.subarray(first), length, into);
      return into.subarray(0, isOwn ? 0 : length);
    });
    return { sunk: [total[0], total[1]], mail };
  }

  /** Must follow `share`. Returns the L1 change. */
  advance(incoming: Float64Array[], sunk: number): SplitSum {
    const { damping, restart } = this.#walk;
    const { ranks, scratch, slotShares, restarts, total, run } = this.#work;
    incoming.forEach((shares, owner) => slotShares.set(shares, this.#links.ghostStarts[owner]));
    for (const block of blocksOf(this.#links)) this.#addShares(block);
    const restarted = (1 - damping + damping * sunk) / restart.total;
    run('updateRanks', ranks, scratch, restarts, ranks.length, damping, restarted, total);
    return [total[0], total[1]];
  }

  #addShares(block: ArcBlock): void {
    const { ends, rows, weights, slotShares, scratch, run } = this.#work;
    const sums = scratch.subarray(block.firstRow, block.endRow).fill(0);
    for (let first = 0; first < block.ends.length; first += WINDOW) {
      const end = Math.min(block.ends.length, first + WINDOW);
      ends.set(block.ends.subarray(first, end));
      rows.set(block.rows.subarray(first, end));
      if (block.weights === undefined) {
        run('addShares', ends, rows, end - first, slotShares, sums);
      } else {
        weights.set(block.weights.subarray(first, end));
        run('addWeightedShares', ends, rows, end - first, slotShares, sums, weights);
      }
    }
  }
}
