// Every partition takes a copy of the edges and a share of the origins, so depth costs no steps.
import { take } from '../../columns/frame.ts';
import type { EdgeBlock, Fanout } from '../edges.ts';
import { fanIn, fanOut, type Blocks } from '../fanout.ts';
import { Done, type Steps } from '../steps.ts';
import { arcsOf, FRONT_SLICE, type SearchContext } from './context.ts';
import { addParts, originsOf, Tally, waveCount, type Searches, type Wave } from './wave.ts';

/** The nodes and edges that a partition passes over between two steps. */
const ROUND_WORK = 2 ** 28;

/** An edge as it is sent, and held from each end; a node's offsets and totals. */
const [EDGE_BYTES, END_BYTES, NODE_BYTES] = [6, 4, 32];

export function bytesApart({ nodes }: SearchContext, { nodeBytes }: Searches): number {
  const edgeBytes = EDGE_BYTES + END_BYTES * (nodes.summary.directed ? 2 : 1);
  return arcsOf(nodes) * edgeBytes + nodes.summary.nodes * (NODE_BYTES + nodeBytes);
}

/** All partitions' edges, between node numbers. */
async function allBlocks({ steps, nodes, views: { inEdges } }: SearchContext): Promise<Blocks> {
  const base = nodes.starts[steps.partition];
  async function* own(): AsyncGenerator<EdgeBlock> {
    for await (const { first, end, near, far } of inEdges.blocks()) {
      yield {
        first: base + first,
        end: base + end,
        near: near.slice(),
        far: take(inEdges.neighbours, far),
      };
    }
  }
  if (steps.partitions === 1) return own;
  const sent: EdgeBlock[] = [];
  for await (const block of own()) sent.push(block);
  const blocks = await steps.ride(sent, (all) => all.flat());
  return async function* () {
    for (const block of blocks) yield await steps.yield().then(() => block);
  };
}

async function bothWays(context: SearchContext, wave: Wave): Promise<[Fanout, Fanout]> {
  const [{ nodes, directed }, read] = [context.nodes.summary, await allBlocks(context)];
  const forwards = await fanOut(nodes, false, read);
  return [forwards, directed && wave.retreat ? await fanIn(nodes, read) : forwards];
}

/** Takes a wave out and back in slices. Nothing is awaited for each depth: there may be millions. */
class Walk {
  readonly #wave: Wave;
  readonly #edges: [Fanout, Fanout];
  #isBack = false;
  #depth = 0;
  #row = 0;

  constructor(wave: Wave, edges: [Fanout, Fanout]) {
    this.#wave = wave;
    this.#edges = edges;
    this.#row = wave.from;
  }

  async finish(steps: Steps): Promise<void> {
    do await steps.yield();
    while (this.#walkOn());
  }

  #walkOn(): boolean {
    const wave = this.#wave;
    for (let left = FRONT_SLICE; left > 0;) {
      const to = Math.min(wave.to, this.#row + left);
      wave.follow(this.#edges[this.#isBack ? 1 : 0], wave.front, this.#row, to);
      left -= to - this.#row;
      this.#row = to;
      if (to === wave.to && !this.#turn()) return false;
    }
    return true;
  }

  /** Moves to the next depth, if there is one. */
  #turn(): boolean {
    const wave = this.#wave;
    if (this.#isBack) wave.retreat?.(--this.#depth);
    else wave.settle(++this.#depth);
    if (wave.from === wave.to) {
      if (wave.retreat === undefined) return false;
      wave.retreat(this.#depth);
      this.#isBack = true;
    }
    this.#row = wave.from;
    return !this.#isBack || this.#depth > 1;
  }
}

/** Returns the parts of each own node's total. */
export async function searchApart(
  context: SearchContext,
  searches: Searches,
): Promise<Float64Array> {
  const { steps, nodes } = context;
  const [{ partition, partitions }, { starts, summary }] = [steps, nodes];
  const tally = new Tally(summary.nodes, searches);
  const wave = searches.wave(summary.nodes, tally);
  const edges = await bothWays(context, wave);
  const waves = waveCount(searches);
  const perRound = partitions * Math.ceil(ROUND_WORK / (summary.nodes + arcsOf(nodes)));
  const rounds = Math.ceil(waves / perRound);

  return steps.loop(new Float64Array(2 * nodes.inDegree.length), async (totals, round) => {
    context.onRound(round + 1, rounds);
    tally.parts.fill(0);
    const end = Math.min(waves, (round + 1) * perRound);
    for (let index = round * perRound + partition; index < end; index += partitions) {
      wave.start(originsOf(searches, index, 0));
      await new Walk(wave, edges).finish(steps);
    }
    const mail = starts
      .slice(1)
      .map((next, owner) => tally.parts.subarray(2 * starts[owner], 2 * next));
    for (const parts of await steps.send(mail)) addParts(totals, parts);
    return end === waves ? new Done(totals) : totals;
  });
}
