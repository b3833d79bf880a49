// Tables in id order, kind by kind: `id`, some columns, and the details of every node named.
import { take, takeRows } from '../columns/frame.ts';
import { rowsWhere } from '../columns/rows.ts';
import { kindFilters } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { spread } from '../exchange/spread-rows.ts';
import type { Measured } from './measures.ts';
import { detailColumns, nameNodes, withAttributes, type Namer } from './node-columns.ts';
import type { PublishContext } from './publisher.ts';
import type { TableColumn } from './table-part.ts';

export interface ById {
  table: string;
  columns: Measured[];
  /** Each row's own node, rising. Default: a row for each own node. */
  locals?: Uint32Array;
  holds?(row: number): boolean;
  /** Other nodes are named without their labels. */
  bare?: boolean;
  attributes?: boolean;
}

/** Returns the names in each `node` column. */
export async function writeById(
  exchange: Exchange,
  { spec, nodes, tables }: PublishContext,
  { table, columns, locals, holds, bare, attributes }: ById,
): Promise<Record<string, Namer>> {
  const source = {
    ...nodes,
    names: { ...nodes.names, label: bare ? undefined : nodes.names.label },
  };
  const namers: Record<string, Namer> = {};
  for (const { name, type, values } of columns) {
    if (type === 'node')
      namers[name] = await nameNodes(exchange.within(name), source, values as Uint32Array);
  }
  const columnsOf = ({ rows }: { rows: Uint32Array }): TableColumn[] => {
    const own = locals ? take(locals, rows) : rows;
    const names = takeRows(nodes.names, own);
    const details = detailColumns(nodes, names);
    const measures = columns.map(({ name, type, values }): TableColumn => {
      if (type !== 'node') return { name, type, values: take(values as Float64Array, rows) };
      const named = namers[name](rows);
      details.push(...detailColumns(nodes, named, `${name}_`));
      return { name, type: 'text', values: named.id };
    });
    const all: TableColumn[] = [
      { name: 'id', type: 'text', values: names.id },
      ...measures,
      ...details,
    ];
    return attributes ? withAttributes(all, spec, takeRows(nodes.attributes, own)) : all;
  };
  for (const [kind, fits] of kindFilters(nodes).entries()) {
    const inner = exchange.within(`kind-${kind}`);
    const rows = rowsWhere(
      (locals ?? nodes.inDegree).length,
      (row) => (fits?.(locals ? locals[row] : row) ?? true) && (holds?.(row) ?? true),
    );
    await tables.write(inner, table, await spread(inner, 'count', { rows }), columnsOf);
  }
  return namers;
}
