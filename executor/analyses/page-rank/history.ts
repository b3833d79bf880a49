// The score per round of the tracked nodes and of those that end on top. Who ends on top is known
// only afterwards, so each round logs its own leaders, and the first rounds are run again for a
// node that came from behind.
import { concat, take } from '../../columns/frame.ts';
import { distinct, topRows } from '../../columns/orders.ts';
import type { Graph } from '../../compute/graph.ts';
import type { Context, History } from '../algorithm.ts';

/** Later rounds are not recorded, which bounds a checkpoint and the second run. */
const TRACKED_ROUNDS = 1000;
/** Without `track` there is only a chart to draw, which must cost little. */
const CHARTED_ROUNDS = 100;
/** Logging some more than the top makes a second run rare and short. */
const MARGIN = 4;

/** The scores of some own nodes in each round from 1. A node joins when it is first watched. */
export interface ScoreLog {
  locals: number[];
  rounds: Float64Array[];
}

/** The own nodes whose score to log in a round, or undefined once enough are logged. */
export type Watch = (ranks: Float64Array, logged: number) => Uint32Array | undefined;

interface Watched {
  tracked: Uint32Array;
  top: number;
  watch: Watch;
}

export async function watcher(
  graph: Graph,
  track: (string | number)[] | undefined,
  { top, report }: Context['output'],
): Promise<Watched | undefined> {
  if (!report && track === undefined) return undefined;
  const tracked = track ? graph.own(await graph.find('pageRank.track', track)) : new Uint32Array();
  const watch: Watch = (ranks, logged) => {
    if (logged === (track ? TRACKED_ROUNDS : CHARTED_ROUNDS)) return undefined;
    return concat([tracked, ...graph.kinds.map((kind) => topRows(ranks, top * MARGIN, kind))]);
  };
  return { tracked, top, watch };
}

/** Where the lead keeps changing hands, the log would otherwise grow with the square of the rounds. */
function keepOnly(log: ScoreLog, watched: Set<number>): void {
  const { locals, rounds } = log;
  log.rounds = rounds.map((scores) => scores.filter((_, column) => watched.has(locals[column])));
  log.locals = locals.filter((local) => watched.has(local));
}

export function logRound(log: ScoreLog, ranks: Float64Array, watch: Watch): void {
  const watched = watch(ranks, log.rounds.length);
  if (watched === undefined) return;
  if (log.locals.length > 2 * watched.length) keepOnly(log, new Set(watched));
  log.locals = [...new Set([...log.locals, ...watched])];
  log.rounds.push(take(ranks, Uint32Array.from(log.locals)));
}

/** A node's score in each logged round, or undefined where it was not yet watched. */
function scoresOf({ locals, rounds }: ScoreLog, local: number): (number | undefined)[] {
  const column = locals.indexOf(local);
  return rounds.map((scores) => scores[column]);
}

export async function historyOf(
  graph: Graph,
  { ranks, log }: { ranks: Float64Array; log: ScoreLog },
  {
    tracked,
    top,
    scale,
    start,
    again,
  }: Watched & {
    scale: number;
    start?: Float64Array;
    again(rounds: number, watch: Watch): Promise<ScoreLog>;
  },
): Promise<History> {
  const wanted = [tracked];
  for (const best of graph.kinds.map((kind) => graph.top(ranks, top, kind))) {
    wanted.push(graph.own((await best).node.sort()));
  }
  const locals = distinct(concat(wanted)).values;
  const known = Array.from(locals, (local) => scoresOf(log, local));
  const gap = Math.max(0, ...known.map((scores) => scores.lastIndexOf(undefined) + 1));
  const rounds = await graph.reduce(gap, (gaps) => Math.max(...gaps));
  const early = rounds > 0 ? await again(rounds, () => locals) : log;
  const scores = known.map((late, i) => {
    const fill = scoresOf(early, locals[i]);
    const first = start?.[locals[i]] ?? 1 / graph.summary.nodes;
    const all = [first, ...late.map((score, at) => score ?? fill[at] ?? 0)];
    return Float64Array.from(all, (score) => score * scale);
  });
  return { locals, tracked, scores };
}
