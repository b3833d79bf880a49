// Numbers the nodes in id order. Each partition lists the ids of its own range, a page at a time.
import { InputError } from '../../api/errors.ts';
import { concat } from '../columns/frame.ts';
import type { IdBatch } from '../columns/id-sorter.ts';
import { IdPagesBuilder } from '../compute/id-pages.ts';
import type { OwnNames } from '../compute/partition.ts';
import { MAX_NODES } from '../compute/shuffle/block-layout.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { roomForIds } from './footprint.ts';
import type { LoadContext } from './load-context.ts';
import { numberKeys } from './number-keys.ts';
import { numberRuns } from './number-runs.ts';
import type { Numbers, Staged } from './stager.ts';

export interface Numbering extends Numbers {
  names: OwnNames;
}

export async function numberNodes(
  exchange: Exchange,
  { spec, plan }: LoadContext,
  staged: Staged,
): Promise<Numbering> {
  const { memoryBytes, spareBytes } = plan.sizes;
  const heldBytes = Math.min(spareBytes, roomForIds(memoryBytes));
  const pages = new IdPagesBuilder(exchange, { heldBytes, spareBytes });
  const kinds = spec.edges.bipartite && [new Uint8Array()];
  const list = (own: IdBatch): Promise<void> => {
    kinds?.push(own.kinds as Uint8Array<ArrayBuffer>);
    return pages.add(own.ids);
  };
  const numbers = await (staged.keyed ? numberKeys : numberRuns)(
    exchange,
    staged,
    list,
    spareBytes,
  );
  if (numbers.starts[exchange.partitions] > MAX_NODES) {
    throw new InputError(`the graph has over ${MAX_NODES} nodes, the most that a job can hold`);
  }
  return { ...numbers, names: { id: await pages.finish(), kind: kinds && concat(kinds) } };
}
