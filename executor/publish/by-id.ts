// Tables in id order, kind by kind: `id`, some columns, and the details of every node named.
import { take } from '../columns/frame.ts';
import { pickRows } from '../columns/paged-rows.ts';
import { rowsWhere } from '../columns/rows.ts';
import { kindFilters } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { spread } from '../exchange/spread-rows.ts';
import { nameColumns, type Measured } from './measures.ts';
import { ownNames, withoutLabels, type Namer } from './naming.ts';
import { detailColumns, withAttributes } from './node-columns.ts';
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
  { spec, nodes, tables, spareBytes }: PublishContext,
  { table, columns, locals, holds, bare, attributes }: ById,
): Promise<Record<string, Namer>> {
  const others = bare ? withoutLabels(nodes) : nodes;
  const namers = await nameColumns(exchange, { nodes: others, spareBytes }, columns);
  const readOwn = ownNames(exchange, nodes.names);
  const columnsOf = async (rows: Uint32Array): Promise<TableColumn[]> => {
    const own = locals ? take(locals, rows) : rows;
    const names = await readOwn(own);
    const measures: TableColumn[] = [{ name: 'id', type: 'text', values: names.id }];
    const details = detailColumns(nodes, names);
    for (const { name, type, values } of columns) {
      if (type === 'node') {
        const named = await namers[name](rows);
        details.push(...detailColumns(nodes, named, `${name}_`));
        measures.push({ name, type: 'text', values: named.id });
      } else measures.push({ name, type, values: take(values, rows) });
    }
    const all = [...measures, ...details];
    return attributes ? withAttributes(all, spec, pickRows(nodes.attributes, own)) : all;
  };
  for (const [kind, fits] of kindFilters(nodes).entries()) {
    const inner = exchange.within(`kind-${kind}`);
    if (!fits && !holds) {
      const { starts } = locals ? await spread(inner, 'count', { locals }) : nodes;
      await tables.write(inner, table, starts, columnsOf);
      continue;
    }
    const rows = rowsWhere(
      (locals ?? nodes.inDegree).length,
      (row) => (fits?.(locals ? locals[row] : row) ?? true) && (holds?.(row) ?? true),
    );
    const { starts } = await spread(inner, 'count', { rows });
    await tables.write(inner, table, starts, (some) => columnsOf(take(rows, some)));
  }
  return namers;
}
