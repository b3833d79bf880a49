// The score per round of the tracked nodes and of those that end on top. Who ends on top is known
// only afterwards, so each round logs its own leaders, and the first rounds are run again for a
// node that came from behind.
import type { ReportData } from '../../../report/report-data.ts';
import { concat, takeRows } from '../../columns/frame.ts';
import { topRows } from '../../columns/orders.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { describeNode, kindFilters } from '../../publish/node-columns.ts';
import { topNodes } from '../../publish/ranking.ts';
import { iterate, type Iterated, type Iteration } from './iterate.ts';
import { scoresOf } from './score-log.ts';

export type History = NonNullable<ReportData['history']>;

/** Logging some more than the top makes a second run rare and short. */
const MARGIN = 4;

export function watcher(
  graph: Iteration['graph'],
  tracked: Uint32Array,
  top: number,
): (ranks: Float64Array) => Uint32Array {
  const filters = kindFilters(graph);
  return (ranks) => concat([tracked, ...filters.map((fits) => topRows(ranks, top * MARGIN, fits))]);
}

async function ownFinalists(
  exchange: Exchange,
  { graph }: Iteration,
  ranks: Float64Array,
  top: number,
): Promise<number[]> {
  const [first, end] = graph.starts.slice(exchange.partition);
  const finalists = (await topNodes(exchange, graph, ranks, top)).flatMap(({ node }) => [...node]);
  return finalists.filter((node) => node >= first && node < end).map((node) => node - first);
}

/** In falling order of the final score. */
export async function gatherHistory(
  exchange: Exchange,
  iteration: Iteration,
  { ranks, log }: Iterated,
  { tracked, top, scale }: { tracked: Uint32Array; top: number; scale: number },
): Promise<History> {
  const { graph, settings } = iteration;
  const finalists = await ownFinalists(exchange, iteration, ranks, top);
  const rows = Uint32Array.from(new Set([...finalists, ...tracked])).sort();
  const known = Array.from(rows, (row) => scoresOf(log, row));
  const gaps = known.map((scores) => scores.lastIndexOf(undefined) + 1);
  const iterations = Math.max(...(await exchange.share('gaps', Math.max(0, ...gaps))));
  const again = { settings: { ...settings, iterations }, watch: () => rows, onRound: () => 0 };
  const early =
    iterations > 0
      ? (await iterate(exchange.within('again'), { ...iteration, ...again })).log
      : log;

  const names = takeRows(graph.names, rows);
  const own = known.map((scores, i) => {
    const fill = scoresOf(early, rows[i]);
    const all = [1 / graph.summary.nodes, ...scores.map((score, at) => score ?? fill[at] ?? 0)];
    const line = {
      ...describeNode(graph, names, i),
      tracked: tracked.includes(rows[i]),
      scores: all.map((score) => score * scale),
    };
    return { line, final: ranks[rows[i]] };
  });
  const lines = (await exchange.share('history', own)).flat();
  return lines.sort((a, b) => b.final - a.final).map(({ line }) => line);
}
