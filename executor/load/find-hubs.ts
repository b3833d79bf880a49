// Which nodes are hubs. A sample is enough to go by, since no result depends on it.
import { chosenAnalyses } from '../../api/analyses/catalogue.ts';
import { concat, lengthOf } from '../columns/frame.ts';
import { sequence } from '../columns/rows.ts';
import { findIds } from '../compute/id-pages.ts';
import type { OwnNames } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { IdRanges } from './id-ranges.ts';
import type { LoadContext } from './load-context.ts';

/** Each partition adds a wait to a hub's sum, which must spare its owner at least `hubArcs`. */
export function leastHubArcs(
  { spec, plan }: Pick<LoadContext, 'spec' | 'plan'>,
  partitions: number,
): number {
  const allowed = chosenAnalyses(spec.analyses).every((one) =>
    one.turnedEdges?.(one.chosenSettings),
  );
  return allowed ? plan.sizes.hubArcs * partitions : Infinity;
}

/** The hubs' node numbers, rising. Without any, it takes no step. */
export async function numberHubs(
  exchange: Exchange,
  { hubs, numeric }: IdRanges,
  { names, starts }: { names: OwnNames; starts: number[] },
): Promise<Uint32Array | undefined> {
  if (lengthOf(hubs) === 0) return undefined;
  const { first, count } = await findIds(exchange, names.id, hubs, numeric);
  const own = [...first].map((local, i) => sequence(count[i], starts[exchange.partition] + local));
  return concat(await exchange.share('hubs', concat(own)));
}
