import { distinct } from '../columns/orders.ts';
import { shifted } from '../columns/rows.ts';
import type { Graph } from '../compute/graph.ts';

function addUp(values: Float64Array, places: Uint32Array, length: number): Float64Array {
  const totals = new Float64Array(length);
  for (let i = 0; i < places.length; i++) totals[places[i]] += values[i];
  return totals;
}

/** Adds up whole numbers of the own nodes by group. A total is at the node that labels its group. */
export async function groupTotals<Name extends string>(
  graph: Graph,
  labels: Uint32Array,
  columns: Record<Name, Float64Array>,
): Promise<Record<Name, Float64Array>> {
  type Columns = Record<Name, Float64Array>;
  const totals = (of: Columns, places: Uint32Array, length: number): Columns =>
    Object.fromEntries(
      Object.keys(columns).map((name) => [name, addUp(of[name as Name], places, length)]),
    ) as Columns;
  const { values: node, positions } = distinct(labels);
  const received = await graph.send({ ...totals(columns, positions, node.length), node });
  return totals(received, shifted(received.node, -graph.first), graph.size);
}
