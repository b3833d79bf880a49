// Weakly connected components, each labelled by its smallest node: union-find inside each
// partition, then star rounds on what crosses partitions. Once for each threshold, if any.
import type { ComponentsSpec } from '../../../api/analyses/schema.ts';
import { take } from '../../columns/frame.ts';
import { shifted } from '../../columns/rows.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import type { Links } from '../../compute/ghosts.ts';
import { asLinks, neighbourLinks } from '../../compute/views.ts';
import type { Analysis, ComputeContext } from '../analysis.ts';
import { contract } from '../../compute/contract.ts';
import { jaccard } from '../../compute/intersect.ts';
import { publishComponents } from '../../publish/groups.ts';
import { starRounds } from './stars.ts';

export interface Grouping {
  threshold?: number;
  /** For each row, the node number of its component's smallest node. */
  labels: Uint32Array;
  rounds: number;
}

/** By rising threshold. */
export type Groupings = Grouping[];

async function group(
  exchange: Exchange,
  { graph: { starts }, report }: ComputeContext,
  links: Links,
  threshold?: number,
): Promise<Grouping> {
  const first = starts[exchange.partition];
  const { roots, pairs } = await contract(exchange, links, first, threshold);
  const { centres, rounds } = await starRounds(exchange, starts, pairs, (round) =>
    report({ stage: 'components', round }),
  );
  return { threshold, labels: take(centres, shifted(roots, -first)), rounds };
}

/** Links whose weights are the similarities. */
async function similarities(
  exchange: Exchange,
  { graph, spareBytes }: ComputeContext,
  { similarity, thresholds = [] }: ComponentsSpec,
): Promise<Links> {
  if (similarity !== 'jaccard') return graph.inLinks;
  const neighbours = await neighbourLinks(exchange, { graph, spareBytes });
  const options = {
    starts: graph.starts,
    floor: Math.min(...thresholds.filter((threshold) => threshold > 0)),
    // A wave is held three times: as sent, as received and in order.
    waveEntries: spareBytes / 12,
  };
  const weights = await exchange.stage('jaccard', (inner) => jaccard(inner, neighbours, options));
  return asLinks(neighbours, weights);
}

async function computeGroupings(exchange: Exchange, context: ComputeContext): Promise<Groupings> {
  const settings = context.spec.analyses.components as ComponentsSpec;
  if (settings.thresholds === undefined) {
    return [await group(exchange, context, context.graph.inLinks)];
  }
  const links = await similarities(exchange, context, settings);
  const groupings: Groupings = [];
  for (const threshold of new Float64Array(new Set(settings.thresholds)).sort()) {
    const work = (inner: Exchange): Promise<Grouping> => group(inner, context, links, threshold);
    groupings.push(await exchange.stage(`threshold-${groupings.length}`, work));
  }
  return groupings;
}

export const components: Analysis = {
  name: 'components',
  wanted: (spec) => spec.analyses.components !== undefined,
  tables: () => ['components', 'component_sizes'],
  compute: async (exchange, context) => ({ components: await computeGroupings(exchange, context) }),
  publish: publishComponents,
};
