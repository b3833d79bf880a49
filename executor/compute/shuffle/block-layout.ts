import { sequence, startsOf } from '../../columns/rows.ts';

/** A value for each of this many nodes fits a core's own cache; the fewer, the better it fits. */
const [FEW_NODES, MANY_NODES] = [2 ** 13, 2 ** 15];
const CACHED_NODES = 2 ** 20;
/** A dense graph gets smaller blocks, since sorting one takes 16 bytes an arc. */
const MAX_BLOCK_ARCS = 2 ** 22;
/** More only where blocks of `MANY_NODES` need it. Up to `MAX_NODES`, a block's number has 16 bits. */
const MAX_BLOCKS = 4096;
const MAX_LANES = 64;

export const MAX_NODES = 2_000_000_000;

/**
 * How arcs are grouped on their way to the partition that will hold them. A partition's blocks are
 * dealt into lanes, which it reads one at a time to bound its memory.
 */
export class BlockLayout {
  readonly lanes: number;
  readonly count: number;
  readonly blockNodes: number;
  readonly nodeBits: number;
  /** How many each partition has. */
  readonly blocks: number[];
  readonly #starts: number[];
  readonly #firstBlocks: number[];

  constructor(starts: number[], arcs: number, arcsPerLane: number) {
    const partitions = starts.length - 1;
    const nodes = starts[partitions];
    // Each block reads through all the nodes' values, which is cheap only while they are cached.
    const forReading = nodes <= CACHED_NODES ? FEW_NODES : MANY_NODES;
    const forSorting = (nodes / arcs) * Math.min(MAX_BLOCK_ARCS, arcsPerLane);
    const nodesEach = Math.max(1, nodes / MAX_BLOCKS, Math.min(forReading, forSorting));
    this.#starts = starts;
    this.nodeBits = Math.round(Math.log2(Math.min(MANY_NODES, nodesEach)));
    this.blockNodes = 2 ** this.nodeBits;
    this.blocks = starts.slice(1).map((end, p) => Math.ceil((end - starts[p]) / this.blockNodes));
    this.#firstBlocks = startsOf(this.blocks);
    this.count = this.#firstBlocks[partitions];
    this.lanes = Math.max(1, Math.min(MAX_LANES, Math.ceil(arcs / partitions / arcsPerLane)));
  }

  /** What the kernel `routeNodes` reads: each partition's first node and first block. */
  get partitionStarts(): number[] {
    return this.#starts.slice(0, -1).flatMap((start, owner) => [start, this.#firstBlocks[owner]]);
  }

  /** The first block of a lane, and the one after its last. */
  blocksOf(partition: number, lane: number): [number, number] {
    const first = this.#firstBlocks[partition];
    const count = this.#firstBlocks[partition + 1] - first;
    const edge = (index: number): number => first + Math.floor((count * index) / this.lanes);
    return [edge(lane), edge(lane + 1)];
  }

  /** Deals a partition's blocks, with the arcs of each, into its lanes. */
  inLanes(partition: number, arcs: Float64Array): LaneBlocks[] {
    const size = this.#starts[partition + 1] - this.#starts[partition];
    const first = this.#firstBlocks[partition];
    return Array.from({ length: this.lanes }, (_, lane) => {
      const [from, to] = this.blocksOf(partition, lane).map((block) => block - first);
      const blocks = [...sequence(to - from + 1, from)];
      return {
        firsts: blocks.map((block) => Math.min(size, block * this.blockNodes)),
        blockArcs: [...arcs.subarray(from, to)],
      };
    });
  }
}

export interface LaneBlocks {
  /** Each block's first own node, then the end of the last. */
  firsts: number[];
  blockArcs: number[];
}

/** The arcs of one lane from one chunk, block by block, each block's in the input's order. */
export interface Lane {
  /** Where each block's arcs begin, then the total. */
  blockStarts: Uint32Array;
  far: Uint32Array;
  near: Uint16Array;
  weights?: Float64Array;
}
