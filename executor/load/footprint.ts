// How much memory a partition needs, and so whether its edges can stay there.
import { chosenAnalyses } from '../../api/analyses/catalogue.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import type { EdgeShape } from '../compute/shuffle/shipment.ts';

const MIB = 2 ** 20;
/** Node and the code, before any graph. */
export const PROCESS_BYTES = 80 * MIB;
/** The estimate leans low, so as to refuse only what cannot fit. Choices and advice add a margin. */
export const HEADROOM = 1.5;
/** Dead arrays that are not yet freed, and the sort of a block. */
const SLACK_BYTES = 96 * MIB;

export interface GraphSize {
  rows: number;
  /** 0 until the input has been scanned. */
  nodes: number;
  idBytes: number;
}

export interface Demand {
  spec: GraphJobSpec;
  shape: EdgeShape;
  size: GraphSize;
}

/** Edges count only as far as they fit in `edgeBytes`, since they can stream. */
export function partitionBytes(
  { spec, shape, size }: Demand,
  partitions: number,
  edgeBytes: number,
): number {
  const arcs = (size.rows * (shape.bothWays ? 2 : 1)) / partitions;
  const nodes = size.nodes / partitions;
  const neighbours = Math.min(size.nodes, arcs);
  const arcBytes = arcs * (shape.weights === 'none' ? 6 : 14);
  const viewBytes = (arcBytes <= edgeBytes ? arcBytes : 0) + neighbours * 8;
  const share = {
    nodes,
    allNodes: size.nodes,
    arcs,
    neighbours,
    viewBytes,
    symmetric: shape.bothWays,
  };

  const scanning = Math.min(arcs * 16, 32 * MIB);
  const writing = (2 * size.idBytes) / partitions + nodes * 48;
  const analysing = chosenAnalyses(spec.analyses).map((one) =>
    one.memory(share, one.chosenSettings),
  );
  const graph = viewBytes + nodes * 24 + size.idBytes / partitions;
  // What the earlier result says of each node is held from loading to writing.
  const compared = chosenAnalyses(spec.analyses).flatMap(({ thresholds }) => thresholds ?? [0]);
  const earlier = spec.previous ? nodes * 8 * compared.length : 0;
  // Edges that will stream still pass through the shuffle's buffers and the sort of a block.
  const shuffling = Math.min(arcs * 16, SLACK_BYTES);
  return graph + Math.max(shuffling, earlier + scanning + Math.max(writing, ...analysing));
}

/** What is left for edges once all else has its room. A few are always held. */
export function roomForEdges(memoryBytes: number, demand: Demand, partitions: number): number {
  const rest = PROCESS_BYTES + SLACK_BYTES + partitionBytes(demand, partitions, 0) * HEADROOM;
  return Math.max(memoryBytes / 32, memoryBytes - rest);
}
