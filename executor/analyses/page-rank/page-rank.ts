// Returns each node's PageRank, by synchronous power iteration in 64-bit floats (Page, Brin, Motwani
// and Winograd, 1999). The rank of nodes without out-weight returns through the restart vector.
import { Done, totalOf, type Graph, type SplitSum } from '../../compute/graph.ts';
import type { Algorithm } from '../algorithm.ts';
import { historyOf, logRound, watcher, type ScoreLog, type Watch } from './history.ts';
import {
  describeEnd,
  lastRound,
  stopReason,
  type Course,
  type Settings,
  type StopReason,
} from './stopping.ts';
import { Shares } from './shares.ts';
import { isWorthExtrapolating, warmRanks } from './start.ts';
import { walkOf, type Walk } from './walk.ts';

interface State extends Course {
  ranks: Float64Array;
  /** How far the own ranks moved in the round before. */
  moved: SplitSum;
  log: ScoreLog;
  /** After a warm start, until its extrapolation is begun; and then the ranks that it goes by. */
  mayExtrapolate?: boolean;
  anchor?: Float64Array;
}

async function iterate(
  graph: Graph,
  walk: Walk & { start?: Float64Array },
  settings: Settings,
  watch?: Watch,
): Promise<State & { stoppedBy: StopReason }> {
  const { edges, restartCount } = walk;
  const { damping, stableTop } = settings;
  let shares: Shares | undefined;
  const first: State = {
    ranks: walk.start?.slice() ?? new Float64Array(graph.size).fill(1 / graph.summary.nodes),
    moved: [0, 0],
    residuals: [],
    log: { locals: [], rounds: [] },
    mayExtrapolate: walk.start !== undefined,
  };

  return graph.loop(first, async (before, round) => {
    const { ranks, moved, log } = before;
    const residual = graph.reduce(moved, totalOf);
    const top = stableTop === undefined ? undefined : graph.top(ranks, stableTop);
    shares ??= new Shares(graph, walk, ranks);
    const sunk = graph.reduce(shares.sunk, totalOf);
    if (round < lastRound(settings)) await graph.gather(edges, shares.values, shares.values);

    const now = { ...before };
    if (round > 0) {
      now.residuals = [...before.residuals, await residual];
      now.leaders = (await top)?.node;
      const stoppedBy = stopReason(settings, before, now);
      if (stoppedBy !== undefined) return new Done({ ...now, stoppedBy });
    }
    graph.onRound(round + 1, settings.iterations);
    const restarted = (1 - damping + damping * (await sunk)) / restartCount;
    const isDue = now.mayExtrapolate && isWorthExtrapolating(now.residuals, damping);
    now.anchor = isDue ? ranks.slice() : undefined;
    now.mayExtrapolate &&= !isDue;
    now.moved = await shares.advance(ranks, { damping, restarted, anchor: before.anchor });
    if (watch !== undefined) logRound(log, ranks, watch);
    return now;
  });
}

export const pageRank: Algorithm<'pageRank'> = async (graph, settings, context) => {
  const [{ output }, scores] = [context, context.start?.values];
  const cold = await walkOf(graph, settings.restartAt);
  const start = scores && (await warmRanks(graph, cold, settings.damping, scores));
  const walk = { ...cold, start };
  const watched = await watcher(graph, settings.track, output);
  const final = await iterate(graph, walk, settings, watched?.watch);
  const scale = settings.scale === 'nodes' ? graph.summary.nodes : 1;
  const again = async (iterations: number, watch: Watch): Promise<ScoreLog> =>
    (await iterate(graph, walk, { ...settings, iterations }, watch)).log;
  const { figures, warnings } = describeEnd(settings, final.residuals, final.stoppedBy);
  return {
    values: { score: scale === 1 ? final.ranks : final.ranks.map((rank) => rank * scale) },
    residuals: final.residuals,
    history: watched && (await historyOf(graph, final, { ...watched, scale, start, again })),
    figures: settings.warmStart ? { ...figures, warmStart: start !== undefined } : figures,
    warnings,
  };
};
