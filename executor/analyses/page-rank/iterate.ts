// The loop of rounds, and when it stops.
import type { PageRankSpec } from '../../../api/analyses/schema.ts';
import type { Summary } from '../../../api/summary.ts';
import { concat, concatRows, take } from '../../columns/frame.ts';
import { topRows } from '../../columns/orders.ts';
import type { Exchange, Round } from '../../exchange/exchange.ts';
import type { Graph } from '../../compute/graph.ts';
import { totalOf, type RankKernel, type SplitSum } from '../../compute/gather.ts';
import { emptyLog, LOGGED_ROUNDS, logRound, type ScoreLog } from './score-log.ts';

export type StopReason = NonNullable<Summary['pageRank']>['stoppedBy'];

export interface Iteration {
  graph: Graph;
  kernel: RankKernel;
  settings: PageRankSpec;
  /** The rows whose score to log in a round, if any are wanted. */
  watch?: (ranks: Float64Array) => Uint32Array;
  onRound(round: number): void;
}

interface State {
  ranks: Float64Array;
  /** Of the rounds before this one. */
  residuals: Float64Array;
  leaders?: Uint32Array;
  log: ScoreLog;
}

export type Iterated = State & { stoppedBy: StopReason };

interface Note {
  sunk: SplitSum;
  change: SplitSum;
  best?: { node: Uint32Array; value: Float64Array };
}

function leadersOf(notes: Note[], count: number): Uint32Array {
  const { node, value } = concatRows(notes.map(({ best }) => best as NonNullable<Note['best']>));
  return take(node, topRows(value, count));
}

function stopReason(settings: PageRankSpec, before: State, now: State): StopReason | undefined {
  const { iterations, tolerance, maxIterations, maxRankChanges = 0 } = settings;
  const round = now.residuals.length;
  if (iterations !== undefined) return round >= iterations ? 'iterations' : undefined;
  if (now.residuals[round - 1] <= tolerance) return 'tolerance';
  const changes = before.leaders?.filter((node, place) => node !== now.leaders?.[place]).length;
  if (changes !== undefined && changes <= maxRankChanges) return 'stableTop';
  return round >= maxIterations ? 'maxIterations' : undefined;
}

export function iterate(exchange: Exchange, iteration: Iteration): Promise<Iterated> {
  const { graph, kernel, settings, watch, onRound } = iteration;
  const { stableTop } = settings;
  const firstNode = graph.starts[exchange.partition];
  const { ranks } = kernel;

  const announce = (state: State, change: SplitSum): Round<Note, Float64Array, State> => {
    const rows = stableTop === undefined ? undefined : topRows(ranks, stableTop);
    const best = rows && { node: rows.map((row) => firstNode + row), value: take(ranks, rows) };
    const { sunk, mail } = kernel.share();
    return { state, note: { sunk, change, best }, mail };
  };

  return exchange.rounds<Note, Float64Array, State, Iterated>('round', {
    first() {
      ranks.fill(1 / graph.summary.nodes);
      return announce({ ranks, residuals: new Float64Array(), log: emptyLog() }, [0, 0]);
    },
    next(round, { notes, mail }, before) {
      if (before.ranks !== ranks) {
        // Resumed from a stored round.
        ranks.set(before.ranks);
        kernel.share();
      }
      const state = { ...before, ranks };
      if (round > 0) {
        const residual = totalOf(notes.map(({ change }) => change));
        state.residuals = concat([before.residuals, Float64Array.of(residual)]);
        state.leaders = stableTop === undefined ? undefined : leadersOf(notes, stableTop);
        const stoppedBy = stopReason(settings, before, state);
        if (stoppedBy !== undefined)
          return { result: { ...state, ranks: ranks.slice(), stoppedBy } };
      }
      onRound(round + 1);
      const change = kernel.advance(mail, totalOf(notes.map(({ sunk }) => sunk)));
      if (watch !== undefined && round < LOGGED_ROUNDS) {
        state.log = logRound(state.log, ranks, watch(ranks));
      }
      return announce(state, change);
    },
  });
}
