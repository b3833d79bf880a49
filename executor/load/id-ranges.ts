// Cuts the id order into one range per partition, balanced on edges and nodes by sampling.
import { concatRows, lengthOf, take, takeRows } from '../columns/frame.ts';
import { groupRows, rowsWhere, sequence, sum } from '../columns/rows.ts';
import { textColumn, type TextColumn } from '../columns/text-column.ts';
import type { EdgeChunk } from '../compute/shuffle/shipment.ts';
import { countBefore, countThrough, idComparison } from '../columns/id-order.ts';
import { sortIds } from '../columns/id-sorter.ts';

/** Each id stands for `weight` units of work. */
export type IdSample = { id: TextColumn; weight: Float64Array };

const PICKS = 2048;
/** Beyond so many sets of picks they are thinned to a quarter. */
const MOST_SETS = 64;
/** Long ids get fewer picks: the text of one set, and of a thinned sample. */
const [SET_BYTES, SAMPLE_BYTES] = [2 ** 17, 2 ** 21];
/** A node costs about as much as this many edges, mostly in sorting and writing. */
const NODE_WEIGHT = 12;
/** A hub's in-edges are at least this share of a partition's work. */
const HUB_SHARE = 1 / 16;

/** Spread evenly, but not at a fixed stride, which a sorted file could fall in step with. */
export function picks(total: number): Uint32Array {
  const count = Math.min(total, PICKS);
  return sequence(count).map((i) => Math.floor(((i + ((i * 0.618034) % 1)) * total) / count));
}

export class IdSampler {
  readonly #partitions: number;
  readonly #bothWays: boolean;
  #samples: IdSample[] = [{ id: textColumn([]), weight: new Float64Array() }];
  readonly #pending: { rows: Uint32Array; total: number }[] = [];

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

  /** Gives the ids of the ends of the edges added since the last call. */
  name(idsOf: (ends: Uint32Array) => TextColumn): void {
    for (const { rows, total } of this.#pending.splice(0)) this.#add(idsOf(rows), total);
  }

  /** `ids` stand for `count` nodes. */
  addIds(ids: TextColumn, count = lengthOf(ids)): void {
    // Other partitions will have seen many of the same ids.
    this.#add(take(ids, picks(lengthOf(ids))), (count * NODE_WEIGHT) / Math.sqrt(this.#partitions));
  }

  /** Thinned, since every partition reads every sample. */
  finish(): IdSample {
    const wanted = Math.max(256, Math.floor(8192 / this.#partitions));
    return thinned(
      concatRows(this.#samples),
      wanted,
      SAMPLE_BYTES / Math.min(16, this.#partitions),
    );
  }

  #add(id: TextColumn, total: number): void {
    const weight = new Float64Array(lengthOf(id)).fill(total / lengthOf(id));
    this.#samples.push(thinned({ id, weight }, PICKS, SET_BYTES));
    if (this.#samples.length > MOST_SETS)
      this.#samples = [thinned(concatRows(this.#samples), (PICKS * MOST_SETS) / 4, SAMPLE_BYTES)];
  }
}

/** At most so many rows, with about so many bytes of text, that stand for the same work. */
function thinned(all: IdSample, mostRows: number, mostBytes: number): IdSample {
  const { offsets, bytes } = all.id;
  if (all.weight.length <= mostRows && bytes.length <= mostBytes) return all;
  const total = sum(all.weight);
  const width =
    sum(all.weight.map((work, row) => work * (offsets[row + 1] - offsets[row]))) / total;
  const rows = atEqualWeights(all.weight, Math.min(mostRows, Math.floor(mostBytes / width)));
  return {
    ...takeRows(all, rows),
    weight: new Float64Array(rows.length).fill(total / rows.length),
  };
}

/** The rows that cut the weight into `pieces` equal parts. */
function atEqualWeights(weights: Float64Array, pieces: number): Uint32Array {
  const step = sum(weights) / pieces;
  const cuts: number[] = [];
  let passed = 0;
  for (let row = 0; row < weights.length; row++) {
    passed += weights[row];
    while (cuts.length < pieces - 1 && passed >= step * (cuts.length + 1)) cuts.push(row);
  }
  return Uint32Array.from(cuts);
}

export class IdRanges {
  readonly numeric: boolean;
  /** The last id of each range but the last. */
  readonly splitters: TextColumn;
  /** The ids, rising, whose in-edges will stay with their sources. */
  readonly hubs: TextColumn;
  readonly #partitions: number;

  private constructor(
    numeric: boolean,
    partitions: number,
    splitters: TextColumn,
    hubs: TextColumn,
  ) {
    this.hubs = hubs;
    this.numeric = numeric;
    this.#partitions = partitions;
    this.splitters = splitters;
  }

  /** One range for each partition's sample. */
  static from(samples: IdSample[], numeric: boolean, leastHubArcs = Infinity): IdRanges {
    const { id, weight } = concatRows(samples);
    const { distinct, positions } = sortIds({ ids: id }, numeric);
    const totals = new Float64Array(lengthOf(distinct.ids));
    positions.forEach((position, row) => (totals[position] += weight[row]));
    const least = Math.max(leastHubArcs, (HUB_SHARE * sum(weight)) / samples.length);
    const hubs = rowsWhere(totals.length, (position) => totals[position] >= least);
    for (const hub of hubs) totals[hub] = 0;
    const cuts = atEqualWeights(totals, samples.length);
    return new IdRanges(
      numeric,
      samples.length,
      take(distinct.ids, cuts),
      take(distinct.ids, hubs),
    );
  }

  /** Of sorted blocks with these last ids: the first that may reach into a range, and the end. */
  blocksOf(owner: number, fences: TextColumn): [number, number] {
    const { splitters, numeric } = this;
    const count = lengthOf(fences);
    const through = (row: number): number =>
      row < lengthOf(splitters)
        ? countThrough(fences, splitters, row, idComparison(numeric))
        : count;
    return [owner === 0 ? 0 : through(owner - 1), Math.min(count, through(owner) + 1)];
  }

  /** The rows that each partition owns. */
  split(ids: TextColumn): Uint32Array[] {
    const compare = idComparison(this.numeric);
    const ownerOf = (row: number): number => countBefore(this.splitters, ids, row, compare);
    return groupRows(lengthOf(ids), this.#partitions, ownerOf);
  }
}
