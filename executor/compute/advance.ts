// Lowers values along edges until none falls: the least of each node's own value and of any
// neighbour's plus the edge's length. That fixed point is unique, so between steps each partition
// searches its own edges to the end (Fan et al., "Parallelizing Sequential Graph Computations",
// 2017), and what a deep graph leaves over goes to one executor as soon as it fits.
import { take } from '../columns/frame.ts';
import { rowsWhere, sequence } from '../columns/rows.ts';
import { Search, type Lengths } from './dijkstra.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { Fanout } from './edges.ts';
import { fanOut, ownFarEnds } from './fanout.ts';
import { handOver } from './hand-over.ts';
import { Done, type Steps } from './steps.ts';

export interface Spread extends Lengths {
  /** 0 for own nodes that no value can come to. Asked for once, if the rest is too large with them. */
  inReach?(): Promise<Uint8Array>;
}

export interface Advance extends Spread {
  spareBytes: number;
  onRound(round: number): void;
}

/** A shallow graph is done before the first try. */
const ROUNDS_PER_TRY = 8;

export async function advance(
  steps: Steps,
  edges: EdgeStream,
  start: Float64Array,
  options: Advance,
): Promise<Float64Array> {
  const { readers, ghostStarts } = edges.ghosts;
  const { partition } = steps;
  const ghosts = edges.neighbours.length;
  const weighted = edges.weighted && options.length === undefined;
  const fanout = await fanOut(ghosts, weighted, () => edges.blocks());
  const search = new Search(fanout, ownFarEnds(edges, partition), start, options);
  search.seed();
  await search.close(steps);

  async function solve(open: Fanout, values: Float64Array): Promise<Float64Array> {
    const rest = new Search(open, sequence(values.length), values.slice(), options);
    rest.seed();
    await rest.close(steps);
    return rest.values;
  }

  return steps.loop(
    { values: start, changed: search.changed, inReach: null as Uint8Array | null },
    async ({ values, changed, inReach }, round) => {
      options.onRound(round + 1);
      const mail = readers.map((read, reader) => {
        const ghost = rowsWhere(
          reader === partition ? 0 : read.length,
          (i) => changed[read[i]] === 1,
        );
        return { ghost, value: take(values, take(read, ghost)) };
      });
      const least = Math.min(
        ...mail.map(({ value }) => value.reduce((a, b) => Math.min(a, b), Infinity)),
      );
      const frontier = steps.ride(least, (all) => Math.min(...all));
      const received = await steps.send(mail);
      // No value below the least that was sent can fall any more.
      const floor = await frontier;
      if (floor === Infinity) return new Done(values);
      search.values = values;
      search.changed.fill(0);
      for (const [owner, { ghost, value }] of received.entries()) {
        for (let i = 0; i < ghost.length; i++)
          search.relax(ghostStarts[owner] + ghost[i], value[i]);
      }
      await search.close(steps);
      if ((round + 1) % ROUNDS_PER_TRY === 0) {
        // Every edge from a settled node has been followed.
        const open = rowsWhere(
          values.length,
          (local) => values[local] >= floor && inReach?.[local] !== 0,
        );
        const remainder = { open, values, weighted, solve };
        if (await handOver(steps, edges, remainder, options.spareBytes)) return new Done(values);
        inReach ??= (await options.inReach?.()) ?? null;
      }
      return { values, changed: search.changed, inReach };
    },
  );
}
