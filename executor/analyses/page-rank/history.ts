// The score per round of the tracked nodes and of those that end on top. Who ends on top is known
// only afterwards, so each round logs its own leaders, and the first rounds are run again for a
// node that came from behind.
import { concat, concatRows, take, takeRows } from '../../columns/frame.ts';
import { distinct, topRows } from '../../columns/orders.ts';
import { shifted } from '../../columns/rows.ts';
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

/** The own nodes that are tracked or on top, and how many first rounds the log lacks for any. */
async function chooseCharted(
  graph: Graph,
  { ranks, log }: { ranks: Float64Array; log: ScoreLog },
  tracked: Uint32Array,
  top: number,
): Promise<{ locals: Uint32Array; rounds: number }> {
  const gapsOf = (locals: Uint32Array): Uint32Array =>
    locals.map((local) => scoresOf(log, local).lastIndexOf(undefined) + 1);
  const own = graph.kinds.map((kind) => {
    const locals = topRows(ranks, top, kind);
    return { node: shifted(locals, graph.first), value: take(ranks, locals), gap: gapsOf(locals) };
  });
  const all = await graph.reduce({ own, gaps: gapsOf(tracked) }, (notes) => notes);
  const tops = own.map((_, kind) => {
    const candidates = concatRows(all.map((note) => note.own[kind]));
    return takeRows(candidates, topRows(candidates.value, top));
  });
  const gaps = concat([...all.map((note) => note.gaps), ...tops.map(({ gap }) => gap)]);
  const locals = concat([tracked, ...tops.map(({ node }) => graph.own(node.sort()))]);
  return { locals: distinct(locals).values, rounds: gaps.reduce((a, b) => Math.max(a, b), 0) };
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
  const { locals, rounds } = await chooseCharted(graph, { ranks, log }, tracked, top);
  const known = Array.from(locals, (local) => scoresOf(log, local));
  const early = rounds > 0 ? await again(rounds, () => locals) : log;
  const scores = known.map((late, i) => {
    const fill = scoresOf(early, locals[i]);
    const first = start?.[locals[i]] ?? 1 / graph.summary.nodes;
    const all = [first, ...late.map((score, at) => score ?? fill[at] ?? 0)];
    return Float64Array.from(all, (score) => score * scale);
  });
  return { locals, tracked, scores };
}
