// Short integer ids take four bytes each as keys. A few executors can all hold all of them, and
// then name any node without asking its owner.
import { concat } from '../columns/frame.ts';
import { eachPage } from '../compute/id-pages.ts';
import type { NodeNames, Nodes } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { idsOfKeys, keysOfIds, NO_KEY } from '../load/id-keys.ts';

/** Among more, each would read more keys than its rows have names. */
const FEW_PARTITIONS = 4;
/** A key, and its copy on the way. */
const KEY_BYTES = 8;

async function ownKeys(exchange: Exchange, { names }: Nodes): Promise<Uint32Array[] | null> {
  const pages = [];
  for await (const { first, id } of eachPage(exchange, names.id)) {
    const kinds = names.kind?.subarray(first, first + id.offsets.length - 1);
    const keys = keysOfIds({ ids: id, kinds });
    if (keys === undefined) return null;
    pages.push(keys);
  }
  return pages;
}

/** Adds `allKeys`, in one step, if every id has a key and there is room. */
export async function withAllKeys(
  exchange: Exchange,
  nodes: Nodes,
  spareBytes: number,
): Promise<Nodes> {
  const fits = nodes.summary.nodes * KEY_BYTES <= spareBytes / 4;
  if (!nodes.numericIds || !fits || exchange.partitions > FEW_PARTITIONS) return nodes;
  const shares = await exchange.share('keys', await ownKeys(exchange, nodes));
  if (!shares.every((pages) => pages !== null)) return nodes;
  return { ...nodes, allKeys: concat([...shares.flat(), Uint32Array.of(NO_KEY)]) };
}

function keysAt(allKeys: Uint32Array, column: Uint32Array, rows: Uint32Array): Uint32Array {
  const [keys, last] = [new Uint32Array(rows.length), allKeys.length - 1];
  for (let i = 0; i < rows.length; i++) keys[i] = allKeys[Math.min(last, column[rows[i]])];
  return keys;
}

/** The names in some rows of a column of node numbers. `NO_NODE` gets empty ones. */
export function namesByKey(
  allKeys: Uint32Array,
  column: Uint32Array,
  rows: Uint32Array,
  hasKinds: boolean,
): NodeNames {
  const { ids, kinds } = idsOfKeys(keysAt(allKeys, column, rows));
  return hasKinds ? { id: ids, kind: kinds } : { id: ids };
}
