import { InputError } from '../../api/errors.ts';
import { normalizeId } from '../../api/normalize-ids.ts';
import { concat } from '../columns/frame.ts';
import { sequence } from '../columns/rows.ts';
import { textColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { findIds } from './id-pages.ts';
import type { Nodes } from './partition.ts';
import type { Steps } from './steps.ts';

const IDS_NAMED = 5;

/** The numbers of the nodes with these ids, rising. In a two-kind graph an id names either kind. */
export async function findNodes(
  { steps, exchange }: { steps: Steps; exchange: Exchange },
  { names, numericIds, idRules, starts }: Nodes,
  field: string,
  given: (string | number)[],
): Promise<Uint32Array> {
  const ids = [...new Set(given.map((id) => normalizeId(String(id), idRules)))];
  const own = await findIds(exchange, names.id, textColumn(ids), numericIds);
  const found = own.count;
  const nodes = ids.flatMap((_, i) => [
    ...sequence(found[i], starts[steps.partition] + own.first[i]),
  ]);
  const all = await steps.ride({ found, nodes: Uint32Array.from(nodes).sort() }, (notes) => notes);
  const unknown = ids.filter((_, i) => all.every((note) => note.found[i] === 0));
  if (unknown.length > 0) {
    const named = unknown.slice(0, IDS_NAMED).map((id) => JSON.stringify(id));
    const more = unknown.length > named.length ? ` and ${unknown.length - named.length} more` : '';
    throw new InputError(
      `analyses.${field}: the graph has no node ${named.join(', ')}${more}. Give ids, not labels, exactly as they are in the input; a node whose edges were all filtered out is not in the graph`,
    );
  }
  return concat(all.map((note) => note.nodes));
}
