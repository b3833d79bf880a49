import { InputError } from '../../api/errors.ts';
import { rowCount } from '../columns/frame.ts';
import { sum } from '../columns/rows.ts';
import { textColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Graph } from './graph.ts';
import { countBefore, idComparison } from '../columns/id-order.ts';

/**
 * This partition's rows for the ids in a field of `pageRank`, and the number of such nodes in all.
 * In a two-kind graph an id names the node of either kind.
 */
export async function findNodes(
  exchange: Exchange,
  { names, numericIds }: Graph,
  field: string,
  given: (string | number)[],
): Promise<{ rows: Uint32Array; total: number }> {
  const ids = [...new Set(given.map(String))];
  const wanted = textColumn(ids);
  const compare = idComparison(numericIds);
  const rows: number[] = [];
  const matches = Uint8Array.from(ids, (_, i) => {
    const first = countBefore(names.id, wanted, i, compare);
    let row = first;
    while (row < rowCount(names) && compare(names.id, row, wanted, i) === 0) rows.push(row++);
    return row - first;
  });
  const all = await exchange.share(`find-${field}`, matches);
  const unknown = ids.filter((_, i) => all.every((found) => found[i] === 0));
  if (unknown.length > 0) {
    const named = unknown.slice(0, 5).map((id) => JSON.stringify(id));
    const more = unknown.length > named.length ? ` and ${unknown.length - named.length} more` : '';
    throw new InputError(
      `analyses.pageRank.${field}: the graph has no node ${named.join(', ')}${more}. Give ids, not labels, exactly as they are in the input`,
    );
  }
  return { rows: Uint32Array.from(rows).sort(), total: sum(all.map(sum)) };
}
