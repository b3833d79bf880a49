import type { Progress } from '../../api/events.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import type { SourceSummary } from '../../api/summary.ts';
import type { EdgeShape } from '../compute/shuffle/shipment.ts';
import type { Machine } from '../machine.ts';
import type { SourcePlan } from '../sources/source.ts';
import type { GraphSize } from './footprint.ts';

/** They shape the exchange objects, so they are fixed in the plan and shared by all executors. */
export interface BufferSizes {
  /** The limit of the executor that made the plan. */
  memoryBytes: number;
  chunkEdges: number;
  dictionaryBytes: number;
  /** Scanned edges beyond this are spilled to the scratch store. */
  spoolBytes: number;
  spareBytes: number;
  /** How much a loop does between checkpoints, in edges passed over. */
  checkpointWork: number;
  /** A graph of this many arcs may go to one executor. Answers depend on it, so it is fixed. */
  smallArcs: number;
  /** A hub has at least this many in-edges for each partition. */
  hubArcs: number;
}

export interface LoadPlan {
  edges: SourcePlan;
  nodes?: SourcePlan;
  bigquery: { edges?: SourceSummary['bigquery']; nodes?: SourceSummary['bigquery'] };
  sizes: BufferSizes;
}

export interface LoadContext {
  spec: GraphJobSpec;
  plan: LoadPlan;
  machine: Machine;
  signal: AbortSignal;
  onProgress(progress: Progress): void;
  /** Told the graph's size once it is known. Throws if the partition cannot fit. */
  sized(size: GraphSize): void;
}

/** The ids 1 to this number are nodes, whatever the edges. */
export function declaredNodes({ spec, plan }: Pick<LoadContext, 'spec' | 'plan'>): number {
  return spec.edges.bipartite === undefined ? (plan.edges.declaredNodes ?? 0) : 0;
}

export function shapeOf({ spec, plan }: Pick<LoadContext, 'spec' | 'plan'>): EdgeShape {
  const { bipartite, directed = !plan.edges.symmetric, weight, duplicates } = spec.edges;
  const unnamed = duplicates === 'count' ? 'counted' : 'none';
  return {
    bothWays: bipartite !== undefined || !directed,
    weights: weight === undefined ? unnamed : 'named',
    merge: duplicates === 'min' || duplicates === 'max' ? duplicates : 'sum',
  };
}
