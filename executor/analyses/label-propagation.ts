// Returns communities by LDBC Graphalytics' CDLP: in each round all nodes at once take the commonest
// label among their neighbours, then the smallest. A neighbour that is linked both ways votes twice.
import { sequence, sum } from '../columns/rows.ts';
import { Done } from '../compute/graph.ts';
import type { Algorithm } from './algorithm.ts';

function countChanges(before: Uint32Array, after: Uint32Array): number {
  let changes = 0;
  for (let i = 0; i < before.length; i++) if (before[i] !== after[i]) changes++;
  return changes;
}

export const labelPropagation: Algorithm<'labelPropagation'> = async (graph, { iterations }) => {
  const edges = await graph.edges('either');
  const first = { labels: sequence(graph.size, graph.first), changes: graph.size };
  return graph.loop(first, async ({ labels, changes }, round) => {
    const total = graph.reduce(changes, sum);
    const next = round < iterations ? await graph.mode(edges, labels) : labels;
    const changed = await total;
    // After a round that changes nothing, no later one would.
    if (round === iterations || changed === 0) {
      const figures = { iterations: round, converged: changed === 0, changed };
      return new Done({ groupings: [{ labels }], figures });
    }
    graph.onRound(round + 1, iterations);
    return { labels: next, changes: countChanges(labels, next) };
  });
};
