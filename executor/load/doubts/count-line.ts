import type { LoadContext } from '../load-context.ts';

/** Programming contests and many course files start with the numbers of nodes and edges. */
export function doubtCountLine({ plan }: LoadContext, rows: number, nodes: number): string[] {
  const counts = plan.edges.text?.counts;
  // Read as an edge, the line adds up to two nodes; and some of those it counts may have no edge.
  if (!counts || counts.edges !== rows - 1 || nodes > counts.nodes + 2 || nodes < counts.nodes / 2)
    return [];
  return [
    `The first row was read as an edge, but ${counts.nodes} and ${counts.edges} also fit the ` +
      'numbers of nodes and edges below it. If it is a line of counts, leave it out with ' +
      'edges.header: true (--header).',
  ];
}
