// A warm start: the ranks that the rounds begin from, and the one correction that those need.
import { extremesOf, joinExtremes } from '../../columns/rows.ts';
import type { Graph } from '../../compute/graph.ts';
import type { Walk } from './walk.ts';

/**
 * Earlier scores, of any scale, as ranks that total 1. A new node gets what restarts alone would
 * bring it. Undefined if the scores hold nothing to go by.
 */
export async function warmRanks(
  graph: Graph,
  { restarts, restartCount }: Walk,
  damping: number,
  scores: Float64Array,
): Promise<Float64Array | undefined> {
  const [, highest] = await graph.reduce(extremesOf(scores), joinExtremes);
  if (!(highest > 0)) return undefined;
  const known = scores.map((score) => score / highest || 0);
  const fresh = scores.map((score, local) =>
    Number.isNaN(score) ? ((1 - damping) * restarts[local]) / restartCount : 0,
  );
  const totals = [graph.sum(known, graph.summary.nodes), graph.sum(fresh, 1)];
  const scale = Math.max(0, 1 - (await totals[1])) / (await totals[0]);
  return known.map((score, local) => score * scale + fresh[local]);
}

// Earlier scores give the wrong total to a part of the graph that has been cut off or joined, which
// a uniform start does not. That error shrinks only by the damping each round, and would use up
// all that a warm start saves. One extrapolation over two rounds cancels it (Haveliwala, Kamvar,
// Klein, Manning and Golub, "Computing PageRank using Power Extrapolation", 2003).

const reach = (damping: number): number => damping ** 2 / (1 - damping ** 2);

/** Whether the rounds have slowed so much that it at least halves what two of them would leave. */
export function isWorthExtrapolating(residuals: number[], damping: number): boolean {
  const last = residuals[residuals.length - 1];
  const rate = last / residuals[residuals.length - 3];
  const left = Math.abs(damping ** 2 - rate) / (1 - damping ** 2);
  // The second keeps the ranks within the bound of their exact sums.
  return left < rate / 2 && 2 * last * reach(damping) < 0.5;
}

/** `before` are the ranks of two rounds ago. The leap counts as change, so it never ends a run early. */
export function extrapolate(
  { ranks, changes }: Record<'ranks' | 'changes', Float64Array>,
  before: Float64Array,
  damping: number,
): void {
  const factor = reach(damping);
  for (let i = 0; i < ranks.length; i++) {
    const rank = Math.max(0, ranks[i] + factor * (ranks[i] - before[i]));
    changes[i] += Math.abs(rank - ranks[i]);
    ranks[i] = rank;
  }
}
