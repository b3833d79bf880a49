// Lowers values along edges until none falls: the least of each node's own value and of any
// neighbour's plus the edge's length. That fixed point is unique, so between steps each partition
// searches its own edges to the end (Fan et al., "Parallelizing Sequential Graph Computations",
// 2017), and what a deep graph leaves over goes to one executor as soon as it fits.
import { BitSet } from '../columns/bit-set.ts';
import { concatRows, take, takeRows } from '../columns/frame.ts';
import { rowsWhere, sequence, shifted, sum } from '../columns/rows.ts';
import { fanOut, Search, type Fanout, type Lengths } from './dijkstra.ts';
import type { EdgeStream } from './edge-stream.ts';
import { Done, type Steps } from './steps.ts';

export interface Advance extends Lengths {
  starts: number[];
  spareBytes: number;
  onRound(round: number): void;
}

/** A shallow graph is done before the first try. */
const ROUNDS_PER_TRY = 8;
const [NODE_BYTES, EDGE_BYTES, WEIGHT_BYTES] = [40, 16, 16];

type Remainder = {
  nodes: { node: Uint32Array; value: Float64Array };
  edges: { near: Uint32Array; far: Uint32Array; weights?: Float64Array };
};

/** The edges into the nodes that are not settled, between node numbers. */
function openEdges(
  { offsets, targets, weights }: Fanout,
  neighbours: Uint32Array,
  first: number,
  isOpen: (local: number) => boolean,
): Remainder['edges'] {
  const open = rowsWhere(targets.length, (edge) => isOpen(targets[edge]));
  let ghost = 0;
  const far = open.map((edge) => {
    while (offsets[ghost + 1] <= edge) ghost++;
    return neighbours[ghost];
  });
  return {
    near: shifted(take(targets, open), first),
    far,
    weights: weights && take(weights, open),
  };
}

/** Returns the final values of each part's nodes. */
async function solve(steps: Steps, parts: Remainder[], options: Advance): Promise<Float64Array[]> {
  const { node, value } = concatRows(parts.map(({ nodes }) => nodes));
  const open = new BitSet(options.starts[steps.partitions]);
  open.addAll(node);
  const blocks = parts.map((part) => {
    // An edge from a settled node has been followed already.
    const { far } = part.edges;
    const kept = takeRows(
      part.edges,
      rowsWhere(far.length, (edge) => open.has(far[edge])),
    );
    part.edges = kept;
    open.replaceByPositions(kept.near);
    open.replaceByPositions(kept.far);
    return { first: 0, ...kept };
  });
  const fanout = await fanOut(node.length, blocks[0].weights !== undefined, () => blocks);
  const search = new Search(fanout, sequence(node.length), value.slice(), options);
  search.seed();
  await search.close(steps);
  let at = 0;
  return parts.map(({ nodes }) => search.values.subarray(at, (at += nodes.node.length)));
}

/** Finishes in the first partition, if all nodes at or above `floor` and their edges fit there. */
async function handOver(
  steps: Steps,
  { neighbours }: EdgeStream,
  fanout: Fanout,
  { values, floor }: { values: Float64Array; floor: number },
  options: Advance,
): Promise<boolean> {
  const isOpen = (local: number): boolean => values[local] >= floor;
  const open = rowsWhere(values.length, isOpen);
  const edges = fanout.targets.reduce((count, local) => count + Number(isOpen(local)), 0);
  const bytes =
    open.length * NODE_BYTES + edges * (EDGE_BYTES + (fanout.weights ? WEIGHT_BYTES : 0));
  if ((await steps.ride(bytes, sum)) > options.spareBytes) return false;

  const first = options.starts[steps.partition];
  const own: Remainder = {
    nodes: { node: shifted(open, first), value: take(values, open) },
    edges: openEdges(fanout, neighbours, first, isOpen),
  };
  const nothing = Array<null>(steps.partitions).fill(null);
  const parts = await steps.send([own, ...nothing.slice(1)]);
  const answers =
    steps.partition === 0 ? await solve(steps, parts as Remainder[], options) : nothing;
  const [solved] = await steps.send<Float64Array | null>(answers);
  solved?.forEach((value, i) => (values[open[i]] = value));
  return true;
}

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
  const ghostOf = new Uint32Array(edges.size).fill(ghosts);
  readers[partition].forEach((local, i) => (ghostOf[local] = ghostStarts[partition] + i));
  const search = new Search(fanout, ghostOf, start, options);
  search.seed();
  await search.close(steps);

  return steps.loop(
    { values: start, changed: search.changed },
    async ({ values, changed }, round) => {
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
      const isTry = (round + 1) % ROUNDS_PER_TRY === 0;
      if (isTry && (await handOver(steps, edges, fanout, { values, floor }, options)))
        return new Done(values);
      return { values, changed: search.changed };
    },
  );
}
