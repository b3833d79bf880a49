// The edges stay where they are, and a batch of waves crosses all partitions, a step for each depth.
import { takeRows } from '../../columns/frame.ts';
import { shifted, sum } from '../../columns/rows.ts';
import type { EdgeStream } from '../edge-stream.ts';
import type { Fanout } from '../edges.ts';
import { fanOut } from '../fanout.ts';
import type { Ghosts } from '../ghosts.ts';
import { Done, type Steps } from '../steps.ts';
import { FRONT_SLICE, type SearchContext } from './context.ts';
import {
  addParts,
  originsOf,
  Tally,
  waveCount,
  type Front,
  type Searches,
  type Wave,
} from './wave.ts';

/** A front's row as it is sent and received, and the most waves in a batch. */
const [ROW_BYTES, MOST_WAVES] = [32, 256];

interface Side {
  ghosts: Ghosts;
  fanout: Fanout;
}

async function sideOf(edges: EdgeStream): Promise<Side> {
  return {
    ghosts: edges.ghosts,
    fanout: await fanOut(edges.neighbours.length, false, () => edges.blocks()),
  };
}

/** The first position from `at` on of a number that is not below `wanted`, by doubling strides. */
function gallop(rising: Uint32Array, at: number, wanted: number): number {
  let stride = 1;
  while (at + stride <= rising.length && rising[at + stride - 1] < wanted) {
    at += stride;
    stride *= 2;
  }
  while ((stride >>= 1) > 0) {
    if (at + stride <= rising.length && rising[at + stride - 1] < wanted) at += stride;
  }
  return at;
}

/** The part of a wave's front that a partition reads, with each node as its position in `read`. */
function frontFor({ front: { node, ...passed }, from, to }: Wave, read: Uint32Array): Front {
  const [rows, positions] = [new Uint32Array(to - from), new Uint32Array(to - from)];
  let found = 0;
  for (let row = from, at = 0; row < to; row++) {
    at = gallop(read, at, node[row]);
    if (at === read.length || read[at] !== node[row]) continue;
    rows[found] = row;
    positions[found++] = at;
  }
  return { node: positions.subarray(0, found), ...takeRows(passed, rows.subarray(0, found)) };
}

/** One step. Returns whether any partition had a front. */
async function carry(steps: Steps, { ghosts, fanout }: Side, waves: Wave[]): Promise<boolean> {
  const rows = steps.ride(sum(waves.map(({ from, to }) => to - from)), sum);
  const received = await steps.send(
    ghosts.readers.map((read) => waves.map((wave) => frontFor(wave, read))),
  );
  for (const [index, wave] of waves.entries()) {
    for (const [owner, { [index]: sent }] of received.entries()) {
      const front = { ...sent, node: shifted(sent.node, ghosts.ghostStarts[owner]) };
      for (let from = 0; from < front.node.length; from += FRONT_SLICE) {
        wave.follow(fanout, front, from, Math.min(front.node.length, from + FRONT_SLICE));
        await steps.yield();
      }
    }
  }
  return (await rows) > 0;
}

/** The parts of each own node's total, unless the searches were given up at `depth`. */
type Outcome = { parts?: Float64Array; depth: number };

/** `deepest` is told how often the graph must be crossed, at a step for each depth. */
export async function searchTogether(
  { steps, nodes, views, spareBytes, onRound }: SearchContext,
  searches: Searches,
  deepest: (crossings: number) => number,
): Promise<Outcome> {
  const size = nodes.inDegree.length;
  const tally = new Tally(size, searches);
  const pool = [searches.wave(size, tally)];
  const returns = pool[0].retreat !== undefined;
  const forwards = await sideOf(views.inEdges);
  const backwards =
    returns && nodes.summary.directed ? await sideOf(await views.get('out', 'sum')) : forwards;
  const rows = Math.max(...[forwards, backwards].map(({ ghosts }) => ghosts.ghostNodes.length));
  const waveBytes = await steps.ride(size * searches.nodeBytes + rows * ROW_BYTES, (all) =>
    Math.max(...all),
  );
  const count = waveCount(searches);
  const batch = Math.max(1, Math.min(count, MOST_WAVES, Math.floor(spareBytes / waveBytes)));
  while (pool.length < batch) pool.push(searches.wave(size, tally));
  const rounds = Math.ceil(count / batch);
  const mostDepth = deepest(returns ? 2 * rounds : rounds);

  return steps.loop<Float64Array, Outcome>(new Float64Array(2 * size), async (totals, round) => {
    onRound(round + 1, rounds);
    tally.parts.fill(0);
    const waves = pool.slice(0, count - round * batch);
    const first = nodes.starts[steps.partition];
    waves.forEach((wave, i) => wave.start(originsOf(searches, round * batch + i, first)));
    let depth = 0;
    while (await carry(steps, forwards, waves)) {
      if (depth > mostDepth) return new Done({ depth });
      depth++;
      for (const wave of waves) wave.settle(depth);
    }
    for (const empty = depth; returns && depth > 0; depth--) {
      for (const wave of waves) wave.retreat?.(depth);
      if (depth > 1 && depth < empty) await carry(steps, backwards, waves);
    }
    addParts(totals, tally.parts);
    return round + 1 === rounds ? new Done({ parts: totals, depth }) : totals;
  });
}
