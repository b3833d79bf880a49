// The ranks that the rounds begin from.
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
