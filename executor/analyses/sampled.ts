// What betweenness and harmonic centrality share: a sum over searches from every other node, which
// searches from the nodes of least hash estimate (Brandes and Pich, 2007).
import { InputError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';
import { formatCount } from '../../api/wording.ts';
import { sequence } from '../columns/rows.ts';
import type { Graph, Searches } from '../compute/graph.ts';

type Name = 'betweenness' | 'harmonic';

export interface Estimate {
  values: { score: Float64Array };
  figures: { samples: number; exact: boolean };
}

/** Refuses searches that would take hours, before the first of them. */
function checkWork({ summary }: Graph, name: Name, samples: number): void {
  const limit = LIMITS[`${name}Work`];
  const each = summary.nodes + summary.edges * (summary.directed ? 1 : 2);
  const most = Math.max(LIMITS.samplesOfAnyGraph, Math.floor(limit / each));
  if (samples <= most) return;
  throw new InputError(
    `analyses.${name}.samples: ${formatCount(samples)} searches would pass over ${formatCount(samples * each)} nodes and edges, and the limit is ${formatCount(limit)}; set samples to at most ${most}`,
  );
}

export async function estimate(
  graph: Graph,
  name: Name,
  settings: { samples: number; seed: number },
  searches: Omit<Searches, 'origins'>,
): Promise<Estimate> {
  const { nodes } = graph.summary;
  const samples = Math.min(settings.samples, nodes);
  const exact = samples === nodes;
  checkWork(graph, name, samples);
  const inverted = async (): Promise<Uint32Array> =>
    (await graph.hashes(settings.seed)).map((hash) => ~hash);
  const origins = exact
    ? sequence(nodes)
    : (await graph.top(await inverted(), samples)).node.sort();
  const totals = await graph.search({ ...searches, origins });
  if (exact) return { values: { score: totals }, figures: { samples, exact } };

  // A node gets nothing from its own search, so a sampled one has heard from one node fewer.
  const score = totals.map((total) => (total * (nodes - 1)) / samples);
  for (const local of graph.own(origins)) {
    score[local] = (totals[local] * (nodes - 1)) / Math.max(1, samples - 1);
  }
  return { values: { score }, figures: { samples, exact } };
}
