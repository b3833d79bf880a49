// For each own node, the sum of its neighbours' values, each times its edge's weight.
//
// A block with few arcs among many values would miss the cache at every arc. So such blocks are
// batched: one pass over the values gives each arc of the batch its term, and then each block adds
// up its own (Beamer, Asanović and Patterson, "Reducing PageRank communication via propagation
// blocking", 2017). The order of a node's terms is the same either way.
import { takeFloats } from '../columns/frame.ts';
import { sum } from '../columns/rows.ts';
import { reusedBuffer, type BufferPool } from '../exchange/mailbox.ts';
import { workspace, type Workspace } from '../kernels/workspace.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock } from './edges.ts';
import { sumAtHubs } from './hubs.ts';
import type { Steps } from './steps.ts';

/** Other blocks pass through the workspace this many arcs at a time, so its 4 GiB do not limit them. */
const WINDOW = 2 ** 14;
const CACHED_VALUES = 2 ** 20;
/** A block with an arc for every few values uses each cache line that it reads. */
const SPARSE_GAP = 4;
const BATCH_BLOCKS = 4096;
/** Of the workspace's 4 GiB, what the values may share with a batch, and with the mail. */
const SHARED_BYTES = 2 ** 31;
/** In values: more than what stands before them in a message. */
const MESSAGE_HEAD = 16;

type Work = Workspace<
  Record<'ghostValues' | 'sums' | 'weights' | 'terms', Float64Array> &
    Record<'far' | 'spans', Uint32Array> & { near: Uint16Array }
>;

/** A block's nodes, and where its arcs are in the workspace. */
type Placed = Record<'first' | 'end' | 'from' | 'to', number>;

/** About an arc for each value, so that a pass over the values is worth its while. */
function batchRoom(values: number, weighted: boolean, spareBytes: number): number {
  if (values <= CACHED_VALUES) return 0;
  const wanted = Math.max(14 * values, Math.min(28 * values, spareBytes / 4));
  const bytes = Math.max(0, Math.min(wanted, SHARED_BYTES - 8 * values));
  return Math.floor(bytes / (weighted ? 22 : 14));
}

/** Keeps its buffers from round to round, since fresh memory costs more than filling it. */
export class Gatherer {
  readonly #steps: Steps;
  readonly #edges: EdgeStream;
  readonly #outgoing: Float64Array[];
  readonly #incoming: BufferPool[];
  readonly #work: Work;
  readonly #room: number;
  #batch: Placed[] = [];
  /** All blocks fit one batch, which so stays from round to round. */
  #hasAll = false;

  constructor(steps: Steps, edges: EdgeStream, spareBytes: number) {
    const { ghostNodes, ghostStarts, readers } = edges.ghosts;
    this.#steps = steps;
    this.#edges = edges;
    this.#room = batchRoom(ghostNodes.length, edges.weighted, spareBytes);
    // The mail is gone before any terms are made, so it borrows their room.
    const mail = sum(readers.map(({ length }) => length + MESSAGE_HEAD)) + ghostNodes.length;
    const borrows = 8 * (mail + ghostNodes.length) <= SHARED_BYTES;
    const arcs = WINDOW + this.#room + 4;
    const { ghostValues, terms } = (this.#work = workspace({
      ghostValues: [Float64Array, ghostNodes.length],
      sums: [Float64Array, 2 ** 16],
      spans: [Uint32Array, 2 * BATCH_BLOCKS],
      far: [Uint32Array, arcs],
      near: [Uint16Array, arcs],
      weights: [Float64Array, edges.weighted ? arcs : 0],
      terms: [Float64Array, Math.max(arcs, borrows ? mail : 0)],
    }));
    let lent = 0;
    const borrow = (count: number): Float64Array =>
      borrows ? terms.subarray(lent, (lent += count)) : new Float64Array(count);
    this.#outgoing = readers.map(({ length }, reader) =>
      reader === steps.partition
        ? ghostValues.subarray(ghostStarts[reader], ghostStarts[reader + 1])
        : borrow(length),
    );
    this.#incoming = readers.map((_, owner) => {
      if (owner === steps.partition) return reusedBuffer();
      const room = borrow(ghostStarts[owner + 1] - ghostStarts[owner] + MESSAGE_HEAD);
      return () => new Uint8Array(room.buffer, room.byteOffset, room.byteLength);
    });
  }

  async sum(values: Float64Array, into: Float64Array): Promise<Float64Array> {
    const { readers, ghostStarts } = this.#edges.ghosts;
    const mail = readers.map((read, reader) => takeFloats(values, read, this.#outgoing[reader]));
    const setHubs = await sumAtHubs(this.#steps, this.#edges, values);
    for (const [owner, theirs] of (await this.#steps.send(mail, this.#incoming)).entries()) {
      if (owner !== this.#steps.partition) this.#work.ghostValues.set(theirs, ghostStarts[owner]);
    }
    if (!this.#hasAll) await this.#passOverBlocks(into);
    await this.#sumBatch(into);
    await setHubs(into);
    return into;
  }

  /** Sums all but the last batch. */
  async #passOverBlocks(into: Float64Array): Promise<void> {
    const most = Math.min(this.#room, this.#edges.neighbours.length) / SPARSE_GAP;
    let [at, hasAll] = [WINDOW, true];
    this.#batch = [];
    for await (const block of this.#edges.blocks({ turned: false })) {
      const { first, end, far } = block;
      if (far.length >= most) {
        if (far.length === 0) into.fill(0, first, end);
        else into.set(this.#sumBlock(block), first);
        hasAll = false;
        continue;
      }
      if (at + far.length > WINDOW + this.#room || this.#batch.length === BATCH_BLOCKS) {
        await this.#sumBatch(into);
        [at, hasAll, this.#batch] = [WINDOW, false, []];
      }
      this.#place(block, 0, far.length, at);
      this.#batch.push({ first, end, from: at, to: at + far.length });
      at += Math.ceil(far.length / 4) * 4;
    }
    this.#hasAll = hasAll;
  }

  #place({ far, near, weights }: EdgeBlock, from: number, to: number, at: number): void {
    this.#work.far.set(far.subarray(from, to), at);
    this.#work.near.set(near.subarray(from, to), at);
    if (weights) this.#work.weights.set(weights.subarray(from, to), at);
  }

  #takeTerms(spans: number[]): void {
    const { far, ghostValues, terms, run } = this.#work;
    this.#work.spans.set(spans);
    run(
      'takeTerms',
      far,
      this.#work.spans,
      spans.length / 2,
      ghostValues,
      ghostValues.length,
      terms,
    );
  }

  #addTerms(from: number, to: number): void {
    const { near, terms, weights, sums, run } = this.#work;
    const factors = this.#edges.weighted ? weights.subarray(from) : 0;
    run('addTerms', near.subarray(from), to - from, terms.subarray(from), factors, sums);
  }

  async #sumBatch(into: Float64Array): Promise<void> {
    this.#takeTerms(this.#batch.flatMap(({ from, to }) => [from, to]));
    for (const { first, end, from, to } of this.#batch) {
      const sums = this.#work.sums.subarray(0, end - first).fill(0);
      this.#addTerms(from, to);
      into.set(sums, first);
      await this.#steps.yield();
    }
  }

  #sumBlock(block: EdgeBlock): Float64Array {
    const { far, near, ghostValues, run } = this.#work;
    const sums = this.#work.sums.subarray(0, block.end - block.first).fill(0);
    for (let from = 0; from < block.far.length; from += WINDOW) {
      const count = Math.min(WINDOW, block.far.length - from);
      this.#place(block, from, from + count, 0);
      if (block.weights === undefined) run('addValues', far, near, count, ghostValues, sums);
      else {
        this.#takeTerms([0, count]);
        this.#addTerms(0, count);
      }
    }
    return sums;
  }
}
