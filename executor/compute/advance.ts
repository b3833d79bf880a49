// Lowers values along edges until none falls: the least of each node's own value and of any
// neighbour's plus the edge's length. That fixed point is unique, so between steps each partition
// searches its own edges to the end (Fan et al., "Parallelizing Sequential Graph Computations",
// 2017), and what a deep graph leaves over goes to one executor as soon as it fits.
import { rowsWhere, sequence, sum } from '../columns/rows.ts';
import { isTry } from './depth.ts';
import { Search, type Lengths } from './dijkstra.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { Fanout } from './edges.ts';
import { fanOut, ownFarEnds } from './fanout.ts';
import { changesFor, sendChanges } from './ghosts.ts';
import { handOver } from './hand-over.ts';
import type { Site } from './list-waves.ts';
import { Done } from './steps.ts';

export interface Spread extends Lengths {
  /** 0 for own nodes that no value can come to. Asked for once, if the rest is too large with them. */
  inReach?(): Promise<Uint8Array>;
  /** Whether the values start in a random order, so that a search may be refused for its pace. */
  paced?: boolean;
}

export async function advance(
  site: Site,
  edges: EdgeStream,
  start: Float64Array,
  options: Spread,
): Promise<Float64Array> {
  const { steps } = site;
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
      site.onRound(round + 1);
      const mail = changesFor(partition, edges.ghosts, values, changed);
      const least = Math.min(
        ...mail.map(({ value }) => value.reduce((a, b) => Math.min(a, b), Infinity)),
      );
      const frontier = steps.ride(least, (all) => Math.min(...all));
      const { far, value } = await sendChanges(steps, edges.ghosts, mail);
      // No value below the least that was sent can fall any more.
      const floor = await frontier;
      if (floor === Infinity) return new Done(values);
      search.values = values;
      search.changed.fill(0);
      for (let i = 0; i < far.length; i++) search.relax(far[i], value[i]);
      await search.close(steps);
      if (isTry(round + 1)) {
        // Every edge from a settled node has been followed.
        const open = rowsWhere(
          values.length,
          (local) => values[local] >= floor && inReach?.[local] !== 0,
        );
        const hops = round + 1;
        // A value at the floor is final too, and a label that spreads stays there to the end.
        const above = rowsWhere(open.length, (i) => values[open[i]] > floor).length;
        // With values in a random order, step h lowers one in h of the nodes that lie so deep.
        const ahead = options.paced ? hops * sum(search.changed) : 0;
        const pace = { behind: values.length - above, ahead };
        const remainder = { open, values, weighted, hops, pace, solve };
        if (await handOver(site, edges, remainder)) return new Done(values);
        inReach ??= (await options.inReach?.()) ?? null;
      }
      return { values, changed: search.changed, inReach };
    },
  );
}
