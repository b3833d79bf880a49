// How nodes appear in tables and summaries: by id, then by kind and label where there are any.
import type { NamedNode } from '../../api/analyses/sections.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { take } from '../columns/frame.ts';
import { textAt, textColumn } from '../columns/text-column.ts';
import type { NodeAttributes, NodeNames, Nodes } from '../compute/partition.ts';
import type { TableColumn } from './table-part.ts';

export function describeNode(
  { summary }: Nodes,
  { id, kind, label }: NodeNames,
  row: number,
): NamedNode {
  return {
    id: textAt(id, row),
    kind: kind && summary.kinds?.[kind[row]].kind,
    label: (label && textAt(label, row)) || undefined,
  };
}

export function detailColumns(
  { summary }: Nodes,
  { kind, label }: NodeNames,
  prefix = '',
): TableColumn[] {
  const columns: TableColumn[] = [];
  if (kind !== undefined) {
    const kindNames = textColumn([...(summary.kinds ?? []).map((one) => one.kind), '']);
    columns.push({
      name: `${prefix}kind`,
      type: 'text',
      values: take(kindNames, new Uint32Array(kind)),
    });
  }
  if (label !== undefined) columns.push({ name: `${prefix}label`, type: 'text', values: label });
  return columns;
}

/** For a small table of described nodes: `id`, the given columns, and the nodes' details. */
export function describedColumns(
  { names }: Nodes,
  described: NamedNode[],
  between: TableColumn[],
): TableColumn[] {
  const text = (name: keyof NamedNode): TableColumn => {
    return { name, type: 'text', values: textColumn(described.map((node) => node[name] ?? '')) };
  };
  const details = (['kind', 'label'] as const).filter((name) => names[name] !== undefined);
  return [text('id'), ...between, ...details.map(text)];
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
