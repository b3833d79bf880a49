// PageRank by synchronous power iteration in 64-bit floats. Each node pulls its in-neighbours'
// shares; the rank of nodes without out-weight returns through the restart vector.
import type { PageRankSpec } from '../../../api/analyses/schema.ts';
import { PAGE_RANK_DEFAULTS } from '../../../api/page-rank-defaults.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { findNodes } from '../../compute/find-nodes.ts';
import type { Analysis, ComputeContext } from '../analysis.ts';
import { gatherHistory, watcher, type History } from './history.ts';
import { iterate, type Iteration, type StopReason } from './iterate.ts';
import { RankKernel } from '../../compute/gather.ts';
import { outWeights } from '../../compute/out-weights.ts';
import { publishRanks } from '../../publish/values.ts';

export interface Ranks {
  scores: Float64Array;
  /** The L1 change of each round. */
  residuals: Float64Array;
  stoppedBy: StopReason;
  converged: boolean;
  history?: History;
}

async function computeRanks(exchange: Exchange, context: ComputeContext): Promise<Ranks> {
  const { spec, graph } = context;
  const settings: PageRankSpec = spec.analyses.pageRank ?? PAGE_RANK_DEFAULTS;
  const { damping, restartAt, track, iterations } = settings;
  const { nodes } = graph.summary;
  const restart = restartAt
    ? await findNodes(exchange, graph, 'restartAt', restartAt)
    : { total: nodes };
  const tracked = track
    ? (await findNodes(exchange, graph, 'track', track)).rows
    : new Uint32Array();
  const weights = await outWeights(exchange, graph);
  const { top, report } = spec.output;
  const iteration: Iteration = {
    graph,
    settings,
    kernel: new RankKernel(graph.inLinks, exchange.partition, weights, { damping, restart }),
    watch: report || track ? watcher(graph, tracked, top) : undefined,
    onRound: (round) => context.report({ stage: 'pageRank', round, rounds: iterations }),
  };
  const final = await iterate(exchange, iteration);
  const { ranks, residuals, stoppedBy } = final;
  const scale = settings.scale === 'nodes' ? nodes : 1;
  return {
    history:
      iteration.watch && (await gatherHistory(exchange, iteration, final, { tracked, top, scale })),
    scores: scale === 1 ? ranks : ranks.map((rank) => rank * scale),
    residuals,
    stoppedBy,
    converged: stoppedBy === 'stableTop' || residuals[residuals.length - 1] <= settings.tolerance,
  };
}

export const pageRank: Analysis = {
  name: 'pageRank',
  wanted: ({ analyses }) => (analyses.pageRank ?? analyses.recommendations) !== undefined,
  tables({ analyses }) {
    if (analyses.pageRank === undefined) return [];
    return analyses.pageRank.track === undefined ? ['pagerank'] : ['pagerank', 'pagerank_rounds'];
  },
  compute: async (exchange, context) => ({ pageRank: await computeRanks(exchange, context) }),
  publish: publishRanks,
};
