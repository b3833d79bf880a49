// Graphs of the shapes that cost a distributed algorithm the most, as rows of two ids.
import { seeded } from './random.ts';

export const range = (length) => Array.from({ length }, (_, i) => i);

export const textOf = (rows) => rows.map((row) => `${row.join(' ')}\n`).join('');

export const path = (nodes) => range(nodes - 1).map((i) => [i, i + 1]);

/** Node 0, with an edge to every leaf and from every second one. */
export const hub = (leaves) =>
  range(leaves).flatMap((i) => [[0, i + 1], ...(i % 2 ? [[i + 1, 0]] : [])]);

/** Cycles of three, each with an edge to the next. */
export const cycleChain = (cycles) => [
  ...path(3 * cycles),
  ...range(cycles).map((i) => [3 * i + 2, 3 * i]),
];

/** Two ways lead from each joint, a multiple of three, to the next. */
export const diamonds = (count) =>
  range(count).flatMap((i) =>
    [1, 2].flatMap((side) => [
      [3 * i, 3 * i + side],
      [3 * i + side, 3 * i + 3],
    ]),
  );

/** The same graph with ids in no order, so that most edges cross partitions. */
export function scattered(rows) {
  const ids = seeded(1).shuffle(range(rows.reduce((most, row) => Math.max(most, ...row), 0) + 1));
  return rows.map((row) => row.map((node) => ids[node]));
}

/** Each step of the exchange is one object in every partition's folder. */
export const stepsOf = ({ store }, analysis) =>
  [...store.created.keys()].filter((uri) => uri.includes(`/p000/${analysis}`)).length;
