// For each own node, the commonest of its neighbours' values, and of those the smallest.
import type { EdgeStream } from './edge-stream.ts';
import type { ListBlock } from './edges.ts';
import { pull } from './ghosts.ts';
import type { Steps } from './steps.ts';

const GOLDEN = 0x9e3779b1 | 0;

/** A hash table as small as the list in hand allows, so a hub costs its degree and no more. */
class Ballot {
  /** A value and its votes, side by side. */
  #cells = new Int32Array();
  #used = new Int32Array();

  /** `values` must be below 2^31. */
  winner(values: Int32Array, far: Uint32Array, from: number, to: number): number {
    const shift = Math.clz32(to - from) - 1;
    const mask = (-1 >>> shift) * 2 + 1;
    if (mask >= this.#cells.length) {
      [this.#cells, this.#used] = [new Int32Array(mask + 1), new Int32Array(mask >> 2)];
    }
    const cells = this.#cells;
    const used = this.#used;
    let count = 0;
    for (let edge = from; edge < to; edge++) {
      const value = values[far[edge]];
      let at = (Math.imul(value, GOLDEN) >>> shift) << 1;
      while (cells[at] !== value && cells[at + 1] !== 0) at = (at + 2) & mask;
      cells[at] = value;
      if (cells[at + 1]++ === 0) used[count++] = at;
    }
    let best = 0;
    for (let i = 0, most = 0; i < count; i++) {
      const value = cells[used[i]];
      const votes = cells[used[i] + 1];
      cells[used[i] + 1] = 0;
      if (votes < most || (votes === most && value > best)) continue;
      best = value;
      most = votes;
    }
    return best;
  }

  count({ first, end, offsets, far }: ListBlock, values: Int32Array, into: Uint32Array): void {
    for (let i = 0; i < end - first; i++) {
      if (offsets[i] < offsets[i + 1]) {
        into[first + i] = this.winner(values, far, offsets[i], offsets[i + 1]);
      }
    }
  }
}

/** `values` are node numbers. A node without neighbours keeps its own. */
export async function mode(
  steps: Steps,
  edges: EdgeStream,
  values: Uint32Array,
): Promise<Uint32Array> {
  const { buffer, byteOffset, length } = await pull(steps, edges.ghosts, values);
  const farValues = new Int32Array(buffer, byteOffset, length);
  const [ballot, winners] = [new Ballot(), values.slice()];
  for await (const block of edges.lists()) ballot.count(block, farValues, winners);
  return winners;
}
