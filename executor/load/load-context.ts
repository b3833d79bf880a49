import type { Progress } from '../../api/events.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import type { Machine } from '../machine.ts';
import type { Plan } from '../run/plan.ts';

export interface LoadContext {
  spec: GraphJobSpec;
  plan: Plan;
  machine: Machine;
  signal: AbortSignal;
  onProgress(progress: Progress): void;
  /** Told the graph's size once it is known. Throws if the partition cannot fit. */
  sized(size: { nodes: number; idBytes: number; rows: number }): void;
}

/** How rows become arcs. */
export interface EdgeShape {
  bothWays: boolean;
  /** `named` weights come with the rows and add up; `counted` ones are the number of rows. */
  weights: 'none' | 'named' | 'counted';
}

export function shapeOf({ spec, plan }: Pick<LoadContext, 'spec' | 'plan'>): EdgeShape {
  const { bipartite, directed = !plan.edges.symmetric, weight, duplicates } = spec.edges;
  const unnamed = duplicates === 'count' ? 'counted' : 'none';
  return {
    bothWays: bipartite !== undefined || !directed,
    weights: weight === undefined ? unnamed : 'named',
  };
}
