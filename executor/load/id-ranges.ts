// Cuts the id order into one range per partition, balanced on edges and nodes by sampling.
import { concatRows, lengthOf, take, takeRows } from '../columns/frame.ts';
import { risingOrder } from '../columns/orders.ts';
import { groupRows, sequence, sum } from '../columns/rows.ts';
import { textColumn, type TextColumn } from '../columns/text-column.ts';
import type { EdgeChunk } from '../compute/shuffle/shipment.ts';
import { keysOfIds } from './id-keys.ts';
import { countBefore, idComparison, sortIds } from '../columns/id-order.ts';

/** Each id stands for `weight` units of work. */
export type IdSample = { id: TextColumn; weight: Float64Array };

const PICKS = 2048;
/** A node costs about as much as this many edges, mostly in sorting and writing. */
const NODE_WEIGHT = 12;

/** Spread evenly, but not at a fixed stride, which a sorted file could fall in step with. */
function picks(total: number): Uint32Array {
  const count = Math.min(total, PICKS);
  return sequence(count).map((i) => Math.floor(((i + ((i * 0.618034) % 1)) * total) / count));
}

export class IdSampler {
  readonly #partitions: number;
  readonly #bothWays: boolean;
  readonly #samples: IdSample[] = [{ id: textColumn([]), weight: new Float64Array() }];
  #pending: { rows: Uint32Array; total: number }[] = [];

  constructor(partitions: number, bothWays: boolean) {
    this.#partitions = partitions;
    this.#bothWays = bothWays;
  }

  /** An edge is work for the owner of its target. */
  addEdges({ pairs }: EdgeChunk): void {
    const total = this.#bothWays ? pairs.length : pairs.length / 2;
    const rows = picks(total).map((end) => pairs[this.#bothWays ? end : end * 2 + 1]);
    this.#pending.push({ rows, total });
  }

  /** The ids that the edges added since the last call refer to. */
  addIds(ids: TextColumn): void {
    // Other partitions will have seen many of the same ids.
    const total = (lengthOf(ids) * NODE_WEIGHT) / Math.sqrt(this.#partitions);
    this.#pending.push({ rows: picks(lengthOf(ids)), total });
    for (const { rows, total } of this.#pending) {
      const weight = new Float64Array(rows.length).fill(total / rows.length);
      this.#samples.push({ id: take(ids, rows), weight });
    }
    this.#pending = [];
  }

  /** Thinned, since every partition reads every sample. */
  finish(): IdSample {
    const all = concatRows(this.#samples);
    const wanted = Math.max(256, Math.floor(8192 / this.#partitions));
    if (all.weight.length <= wanted) return all;
    const rows = atEqualWeights(all.weight, sequence(all.weight.length), wanted);
    const weight = new Float64Array(rows.length).fill(sum(all.weight) / wanted);
    return { ...takeRows(all, rows), weight };
  }
}

/** The rows of `order` that cut its weight into `pieces` equal parts. */
function atEqualWeights(weights: Float64Array, order: Uint32Array, pieces: number): Uint32Array {
  const step = sum(weights) / pieces;
  const cuts: number[] = [];
  let passed = 0;
  for (let i = 0; i < order.length; i++) {
    const row = order[i];
    passed += weights[row];
    while (cuts.length < pieces - 1 && passed >= step * (cuts.length + 1)) cuts.push(row);
  }
  return Uint32Array.from(cuts);
}

export class IdRanges {
  readonly numeric: boolean;
  /** The last id of each range but the last. */
  readonly splitters: TextColumn;
  readonly #partitions: number;

  private constructor(numeric: boolean, partitions: number, splitters: TextColumn) {
    this.numeric = numeric;
    this.#partitions = partitions;
    this.splitters = splitters;
  }

  /** One range for each partition's sample. */
  static async from(samples: IdSample[], numeric: boolean): Promise<IdRanges> {
    const { id, weight } = concatRows(samples);
    const keys = numeric ? keysOfIds({ ids: id }) : undefined;
    const order = keys ? risingOrder(keys) : (await sortIds(id, numeric)).order;
    return new IdRanges(
      numeric,
      samples.length,
      take(id, atEqualWeights(weight, order, samples.length)),
    );
  }

  /** The rows that each partition owns. */
  split(ids: TextColumn): Uint32Array[] {
    const compare = idComparison(this.numeric);
    const ownerOf = (row: number): number => countBefore(this.splitters, ids, row, compare);
    return groupRows(lengthOf(ids), this.#partitions, ownerOf);
  }
}
