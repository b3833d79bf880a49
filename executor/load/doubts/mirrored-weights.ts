// A file that lists each undirected edge both ways has its weights added to themselves.
import type { GraphJobSpec } from '../../../api/graph-job.ts';
import type { EdgeBatch, EdgeChunk, EdgeShape } from '../../compute/shuffle/shipment.ts';

/** About this many rows are looked at. */
const SAMPLE_ROWS = 4096;
const MOST = 0.8;

/** The least weight of each sampled pair of node numbers, as `source target`. */
export type PairWeights = Record<string, number>;

/** Samples rows by a hash of their two nodes, so a row's mirror is in whichever share it lies. */
export class MirrorSampler {
  readonly weights: PairWeights = {};
  readonly #limit: number;

  constructor(rows: number) {
    this.#limit = (SAMPLE_ROWS / rows) * 2 ** 32;
  }

  static isNeeded({ edges }: GraphJobSpec, { bothWays, weights, merge }: EdgeShape): boolean {
    return bothWays && !edges.bipartite && weights === 'named' && merge === 'sum';
  }

  async *watch(batches: AsyncIterable<EdgeBatch>): AsyncGenerator<EdgeBatch> {
    for await (const batch of batches) yield { ...batch, chunks: this.#watchChunks(batch) };
  }

  async *#watchChunks({ chunks, numbers }: EdgeBatch): AsyncGenerator<EdgeChunk> {
    for await (const chunk of chunks) {
      this.#sample(chunk, numbers);
      yield chunk;
    }
  }

  #sample({ pairs, weights }: EdgeChunk, numbers?: Uint32Array): void {
    for (let edge = 0; edge < weights!.length; edge++) {
      const source = numbers ? numbers[pairs[2 * edge]] : pairs[2 * edge];
      const target = numbers ? numbers[pairs[2 * edge + 1]] : pairs[2 * edge + 1];
      const mixed = Math.imul(Math.min(source, target), 0x85ebca6b) ^ Math.max(source, target);
      const hash = Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1) >>> 0;
      if (hash < this.#limit && source !== target)
        keepLeast(this.weights, `${source} ${target}`, weights![edge]);
    }
  }
}

function keepLeast(weights: PairWeights, pair: string, weight: number): void {
  weights[pair] = Math.min(weights[pair] ?? Infinity, weight);
}

export function doubtMirrors({ analyses }: GraphJobSpec, samples: PairWeights[]): string[] {
  const all: PairWeights = {};
  for (const [pair, weight] of samples.flatMap(Object.entries)) keepLeast(all, pair, weight);
  const pairs = Object.keys(all);
  const mirrored = pairs.filter(
    (pair) => all[pair] !== 0 && all[pair] === all[pair.split(' ').reverse().join(' ')],
  ).length;
  const most = mirrored >= pairs.length * MOST;
  // One doubled length is enough to make a distance wrong.
  const lengths = analyses.distances?.weighted === true;
  if (mirrored === 0 || !(most || lengths)) return [];
  const rule = lengths ? 'min' : 'max';
  return [
    `${most ? 'Most' : 'Some'} edges are listed both ways with the same weight, and the graph is ` +
      `undirected, so their ${lengths ? 'lengths' : 'weights'} were doubled. To count each once, ` +
      `set edges.duplicates: ${rule} (--duplicates ${rule}).`,
  ];
}
