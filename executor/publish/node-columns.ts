// How nodes appear in tables and summaries: by id, then by kind and label where there are any.
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { take } from '../columns/frame.ts';
import { rowsWhere, sequence } from '../columns/rows.ts';
import { textAt, textColumn } from '../columns/text-column.ts';
import type { Graph, NodeAttributes, NodeNames } from '../compute/graph.ts';
import type { TableColumn } from './table-part.ts';

type Named = Pick<Graph, 'summary' | 'names' | 'inDegree'>;

/** A test for the rows of each kind. A graph of one kind has one entry, with no test. */
export function kindFilters({
  names: { kind },
}: Named): (((row: number) => boolean) | undefined)[] {
  if (kind === undefined) return [undefined];
  return [0, 1].map((wanted) => (row: number) => kind[row] === wanted);
}

export function rowsOfKinds(graph: Named): Uint32Array[] {
  const count = graph.inDegree.length;
  return kindFilters(graph).map((fits) => (fits ? rowsWhere(count, fits) : sequence(count)));
}

export function describeNode(
  { summary }: Named,
  { id, kind, label }: NodeNames,
  row: number,
): { id: string; kind?: string; label?: string } {
  return {
    id: textAt(id, row),
    kind: kind && summary.kinds?.[kind[row]].kind,
    label: (label && textAt(label, row)) || undefined,
  };
}

export function detailColumns(
  { summary }: Named,
  { kind, label }: NodeNames,
  prefix = '',
): TableColumn[] {
  const columns: TableColumn[] = [];
  if (kind !== undefined) {
    const kindNames = textColumn((summary.kinds ?? []).map((one) => one.kind));
    columns.push({
      name: `${prefix}kind`,
      type: 'text',
      values: take(kindNames, new Uint32Array(kind)),
    });
  }
  if (label !== undefined) columns.push({ name: `${prefix}label`, type: 'text', values: label });
  return columns;
}

/** Adds `nodes.columns`. One named like an earlier column gets `node_` before its name. */
export function withAttributes(
  columns: TableColumn[],
  spec: GraphJobSpec,
  rows: NodeAttributes,
): TableColumn[] {
  const all = [...columns];
  for (const [index, given] of (spec.nodes?.columns ?? []).entries()) {
    let name = given;
    while (all.some((column) => column.name.toLowerCase() === name.toLowerCase()))
      name = `node_${name}`;
    all.push({ name, type: 'text', values: rows[`text${index}`] });
  }
  return all;
}
