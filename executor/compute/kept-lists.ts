// Neighbour lists for algorithms that pass over them many times and contract them, as Leiden does.
// They stay in memory while they fit, and the rest is read back from the scratch store.
import {
  mergeLists,
  sliceLists,
  sortedLists,
  type NeighbourLists,
} from '../columns/neighbour-lists.ts';
import { sequence, sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { ListBlock, Lists } from './edges.ts';
import type { Site } from './list-waves.ts';
import type { Steps } from './steps.ts';

export const ARC_BYTES = 12;
/** A contraction takes a step for each wave, and its buffers are as large as a wave. */
const [WAVE_ARCS, WAVES] = [2 ** 21, 4];

export interface Keeping extends Site {
  /** Lists of at most this many entries go to one executor. No memory limit changes it. */
  smallArcs: number;
}

/**
 * Where each of some runs of groups starts, and where the last ends. Large groups tend to come
 * first, so a run is measured mostly by volume, and a little by length since weights may mislead.
 */
export function evenRuns(volumes: Float64Array, runs: number): number[] {
  const each = sum(volumes) / volumes.length / 4;
  const share = (5 * each * volumes.length) / runs;
  const starts = [0];
  for (let group = 0, passed = 0; starts.length < runs; starts.push(group)) {
    while (group < volumes.length && passed < share * starts.length)
      passed += volumes[group++] + each;
  }
  return [...starts, volumes.length];
}

/** One partition's blocks. */
export class Shelf {
  readonly held: ListBlock[] = [];
  arcs = 0;
  readonly #exchange: Exchange;
  /** Bytes that may still be held. */
  room: number;
  #spilled = 0;

  constructor(steps: Steps, room: number) {
    this.#exchange = steps.scope();
    this.room = room;
  }

  async add(block: ListBlock): Promise<void> {
    this.arcs += block.far.length;
    this.room -= block.offsets.byteLength + block.far.byteLength + (block.weights?.byteLength ?? 0);
    if (this.room >= 0) this.held.push(block);
    else await this.#exchange.post(`lists-${this.#spilled++}`, [block]);
  }

  /** As many blocks at a time as are in memory. */
  async *batches(): AsyncGenerator<ListBlock[]> {
    const exchange = this.#exchange;
    yield this.held;
    for (let i = 0; i < this.#spilled; i++) {
      yield [await exchange.fetch<ListBlock>(exchange.partition, `lists-${i}`)];
    }
  }
}

export class KeptLists implements Lists {
  readonly nodes: number;
  readonly arcs: number;
  readonly small: boolean;
  readonly #keeping: Keeping;
  readonly #shelf: Shelf;

  constructor(keeping: Keeping, shelf: Shelf, size: Pick<Lists, 'nodes' | 'arcs'>) {
    this.nodes = size.nodes;
    this.arcs = size.arcs;
    this.small = size.arcs <= keeping.smallArcs;
    this.#keeping = keeping;
    this.#shelf = shelf;
  }

  async *blocks(): AsyncGenerator<ListBlock> {
    for await (const batch of this.#shelf.batches()) {
      for (const block of batch) {
        yield block;
        await this.#keeping.steps.yield();
      }
    }
  }

  /** Each wave makes the lists of a run of groups, of which every partition gets an equal share. */
  async contract(groupOf: Uint32Array, volumes: Float64Array): Promise<Lists> {
    const { steps, spareBytes } = this.#keeping;
    const groups = volumes.length;
    const own = this.arcs / steps.partitions;
    const waveArcs = Math.min(Math.max(WAVE_ARCS, own / WAVES), spareBytes / 8 / ARC_BYTES);
    const waves = Math.min(groups, Math.ceil(own / waveArcs) || 1);
    const starts = evenRuns(volumes, waves * steps.partitions);
    const shelf = new Shelf(steps, this.#shelf.room);
    for (let wave = 0; wave < waves; wave++) {
      const cuts = starts.slice(wave * steps.partitions, (wave + 1) * steps.partitions + 1);
      const received = (await steps.send(await this.#shares(groupOf, cuts))).flat();
      const [first, end] = cuts.slice(steps.partition);
      const rows = sequence(end - first, first);
      const pieces = received.map((lists) => ({ lists, groups: rows }));
      await shelf.add({ first, end, ...mergeLists(pieces, [first, end]) });
    }
    const arcs = await steps.ride(shelf.arcs, sum);
    return new KeptLists(this.#keeping, shelf, { nodes: groups, arcs });
  }

  async solve<Result>(work: (lists: NeighbourLists) => Promise<Result>): Promise<Result> {
    const { steps } = this.#keeping;
    const own: ListBlock[] = [];
    for await (const block of this.blocks()) own.push(block);
    const mail = Array.from({ length: steps.partitions }, (_, to) => (to === 0 ? own : []));
    const blocks = (await steps.send(mail)).flat();
    const result = steps.partition === 0 ? await work(sortedLists(blocks, this.nodes)) : null;
    return steps.ride(result, ([first]) => first as Result);
  }

  /** For each partition, what the own lists add to the groups between its cuts. */
  async #shares(groupOf: Uint32Array, cuts: number[]): Promise<NeighbourLists[][]> {
    const [from, to] = [cuts[0], cuts[cuts.length - 1]];
    const shares = cuts.slice(1).map((): NeighbourLists[] => []);
    for await (const batch of this.#shelf.batches()) {
      const pieces = batch.map((lists) => ({
        lists,
        groups: groupOf.subarray(lists.first, lists.end),
      }));
      const merged = mergeLists(pieces, [from, to], groupOf);
      shares.forEach((share, i) =>
        share.push(sliceLists(merged, cuts[i] - from, cuts[i + 1] - from)),
      );
      await this.#keeping.steps.yield();
    }
    return shares;
  }
}
