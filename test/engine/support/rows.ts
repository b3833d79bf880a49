// What the twins share for reading a result's rows.
import { expect } from 'expect';
import { falling } from './naive.ts';

// The simulation loads the twins outside Jest, where `@jest/globals` refuses to load.
export { expect };

/** Names a naive node, or the node of a row. */
export const keyOf = ({ id, kind = '' }) => `${id} ${kind}`;

/** Names the node in another column of a row, such as `parent`. */
export const keyIn = (row, column) => keyOf({ id: row[column], kind: row[`${column}_kind`] });

export const near = (value, digits = 11) =>
  value === undefined ? undefined : expect.closeTo(value, digits);

/** A function from a naive node to the number written for it. */
export function writtenIn(rows, column) {
  const written = new Map(rows.map((row) => [keyOf(row), Number(row[column])]));
  return (node) => written.get(keyOf(node));
}

/** Every node is ranked by `valueOf`, kind by kind, and carries its label and columns. */
export function expectRanking(rows, graph, valueOf, { nodes: table }) {
  const ranked = graph.kindByKind(falling(graph.nodes, valueOf));
  expect(rows.map(keyOf)).toEqual(ranked.map(keyOf));
  const rankOf = (node, i) => i + 1 - ranked.findIndex(({ kind }) => kind === node.kind);
  expect(rows.map(({ rank }) => Number(rank))).toEqual(ranked.map(rankOf));
  if (!table) return;
  const details = ranked.map(({ row }) => [row?.name ?? '', row?.age ?? '']);
  expect(rows.map(({ label, age }) => [label, age])).toEqual(details);
}
