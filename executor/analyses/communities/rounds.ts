// Leiden's two phases on a graph that is spread over the partitions, after Hamann, Strasser, Wagner
// and Zeitz, "Distributed Graph Clustering Using Modularity and Map Equation", 2018. In each step
// the nodes whose turn it is choose from the same state. Then every partition makes all their
// changes in node order, leaving out those that earlier ones have spoilt, and so all stay alike.
import { concatRows, takeRows } from '../../columns/frame.ts';
import { risingOrder } from '../../columns/orders.ts';
import type { ListBlock, Lists } from '../../compute/edges.ts';
import type { Graph } from '../../compute/graph.ts';
import { Mover, Refiner, rehash, STAY, type Chooser, type LevelNodes } from './level.ts';

export interface SpreadLevel extends LevelNodes {
  lists: Lists;
}

type Choices = { node: Uint32Array; label: Uint32Array; surplus: Float64Array };

/** A node's turn is the first whose bound is above its hash. */
const bounds = (...shares: number[]): number[] => [0, ...shares, 1].map((share) => share * 2 ** 31);
const MOVING_TURNS = bounds(1 / 4, 2 / 4, 3 / 4);
const REFINING_TURNS = bounds(1 / 3, 2 / 3);
/** A sweep in which no more than this share of the nodes move is the last. */
const SETTLED = 0.02;
/** Gives parts of about ten nodes, not three, and so half as many levels. */
const PART_ROUNDING = 0.25;

interface Turn {
  hashes: Uint32Array;
  salt: number;
  from: number;
  to: number;
}

function choicesIn(block: ListBlock, chooser: Chooser, { hashes, salt, from, to }: Turn): Choices {
  const size = block.end - block.first;
  const [nodes, labels, surplus] = [
    new Uint32Array(size),
    new Uint32Array(size),
    new Float64Array(size),
  ];
  let count = 0;
  for (let node = block.first; node < block.end; node++) {
    const hash = rehash(hashes[node], salt);
    if (hash < from || hash >= to) continue;
    const label = chooser.choose(block, node - block.first, node);
    if (label === STAY) continue;
    nodes[count] = node;
    labels[count] = label;
    surplus[count++] = chooser.surplus;
  }
  return {
    node: nodes.subarray(0, count),
    label: labels.subarray(0, count),
    surplus: surplus.subarray(0, count),
  };
}

function applyAll(chooser: Chooser, all: Choices): number {
  const { node, label, surplus } = takeRows(all, risingOrder(all.node));
  let made = 0;
  for (let i = 0; i < node.length; i++) if (chooser.apply(node[i], label[i], surplus[i])) made++;
  return made;
}

/** Gives every node a turn, in a step for each. Returns the number of changes. */
async function sweep(
  graph: Graph,
  { lists, hashes }: SpreadLevel,
  chooser: Chooser,
  { turns, salt }: { turns: number[]; salt: number },
): Promise<number> {
  let made = 0;
  for (let i = 1; i < turns.length; i++) {
    const turn = { hashes, salt, from: turns[i - 1], to: turns[i] };
    const own: Choices[] = [
      { node: new Uint32Array(), label: new Uint32Array(), surplus: new Float64Array() },
    ];
    for await (const block of lists.blocks()) own.push(choicesIn(block, chooser, turn));
    made += applyAll(chooser, await graph.reduce(concatRows(own), concatRows));
  }
  return made;
}

/** Changes the level's communities, in at most one sweep for each of `roundings`. */
export async function moveInRounds(
  graph: Graph,
  level: SpreadLevel,
  penalty: number,
  roundings: number[],
): Promise<void> {
  const mover = new Mover(level, penalty);
  for (const [salt, rounding] of roundings.entries()) {
    mover.rounding = rounding;
    const moved = await sweep(graph, level, mover, { turns: MOVING_TURNS, salt });
    if (rounding === 0 && moved <= SETTLED * level.lists.nodes) return;
  }
}

export async function refineInRounds(
  graph: Graph,
  level: SpreadLevel,
  penalty: number,
): Promise<Uint32Array> {
  const refiner = new Refiner(level, penalty);
  refiner.rounding = PART_ROUNDING;
  await sweep(graph, level, refiner, { turns: REFINING_TURNS, salt: -1 });
  return refiner.parts;
}
