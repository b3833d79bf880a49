// How much memory a partition needs, and so whether its edges can stay there.
import { chosenAnalyses } from '../../api/analyses/catalogue.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { PART_ROWS } from '../../api/result-names.ts';
import { SORT_BYTES, type EdgeShape } from '../compute/shuffle/shipment.ts';

const MIB = 2 ** 20;
/** Node and the code, before any graph. */
export const PROCESS_BYTES = 80 * MIB;
/** The estimate is the least that is known to do. Choices and advice add a margin. */
export const HEADROOM = 1.5;
/** Dead arrays that are not yet freed, and the sort of a block. */
const SLACK_BYTES = 96 * MIB;

const MOST_ID_BYTES = 192 * MIB;
/** The rows of the `nodes` table are held as read, as sent, as received and as joined. */
const TABLE_COPIES = 4.5;

export interface GraphSize {
  rows: number;
  /** Until the input has been scanned, only those that it declares. */
  nodes: number;
  idBytes: number;
  /** Of the columns that are read from the `nodes` table. */
  tableBytes?: number;
  /** What this partition has counted, which may be far above the mean. */
  own?: {
    arcs?: number;
    /** All that the edges take while a view of them is sorted. */
    sortBytes?: number;
    /** The text of the largest part of a table. */
    partBytes?: number;
  };
}

export interface Demand {
  spec: GraphJobSpec;
  shape: EdgeShape;
  size: GraphSize;
}

/** What is held from loading on, and what sorting a table adds. */
function bytesOfNode({ analyses, nodes, previous, edges }: GraphJobSpec): {
  held: number;
  written: number;
} {
  const { thresholds, density } = analyses.components ?? {};
  const isPlain = !(thresholds || density || nodes || previous || edges?.bipartite);
  const onlyComponents = chosenAnalyses(analyses).every(({ name }) => name === 'components');
  return isPlain && onlyComponents ? { held: 12, written: 24 } : { held: 24, written: 48 };
}

/** Those held and the windows in which they are written take a fifth of the memory at most. */
function bytesOfIds({ previous, edges }: GraphJobSpec, own: number, rest: number): number {
  // These two bring all of a partition's ids into memory.
  if (previous || edges?.minWeight !== undefined) return 3 * own;
  return Math.min(3 * own, rest / 4, MOST_ID_BYTES);
}

/** A part is encoded whole, however long the ids: two columns of them, as rows and as a file. */
function bytesOfPart(
  { analyses, output }: GraphJobSpec,
  { nodes, idBytes, own }: GraphSize,
): number {
  const partners = Math.max(analyses.similar?.topK ?? 1, analyses.recommendations?.topK ?? 1);
  // DuckDB holds copies of its own, and BigQuery is loaded from Parquet beside the asked format.
  const copies = output?.bigquery ? 7 : output?.format === 'parquet' ? 5 : 2;
  const mean = idBytes * Math.min(partners, nodes, PART_ROWS / Math.max(1, nodes));
  return copies * Math.max(2 * mean, own?.partBytes ?? 0);
}

/** Edges count only as far as they fit in `edgeBytes`, since they can stream. */
export function partitionBytes(
  { spec, shape, size }: Demand,
  partitions: number,
  edgeBytes: number,
): number {
  const arcs = Math.max((size.rows * (shape.bothWays ? 2 : 1)) / partitions, size.own?.arcs ?? 0);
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
  const analysing = chosenAnalyses(spec.analyses).map((one) =>
    one.memory(share, one.chosenSettings),
  );
  const { held, written } = bytesOfNode(spec);
  const table = (size.tableBytes ?? 0) / partitions;
  const graph = viewBytes + nodes * held + table;
  const joining = (TABLE_COPIES - 1) * table;
  // What the earlier result says of each node is held from loading to writing.
  const compared = chosenAnalyses(spec.analyses).flatMap(({ thresholds }) => thresholds ?? [0]);
  const earlier = spec.previous ? nodes * 8 * compared.length : 0;
  // Edges that will stream still pass through the shuffle's buffers and the sort of a block.
  const shuffling = Math.max(Math.min(arcs * 16, SORT_BYTES), size.own?.sortBytes ?? 0);
  const computing =
    graph + Math.max(shuffling, joining, earlier + scanning + Math.max(...analysing));
  // By then the edges are gone.
  const encoding = Math.max(scanning, bytesOfPart(spec, size));
  const writing = nodes * (held + written) + 2 * table + earlier + encoding;
  const rest = Math.max(computing, writing);
  return rest + bytesOfIds(spec, size.idBytes / partitions + nodes * 4, rest);
}

/** What is left for edges once all else has its room. A few are always held. */
export function roomForEdges(memoryBytes: number, demand: Demand, partitions: number): number {
  const rest = PROCESS_BYTES + SLACK_BYTES + partitionBytes(demand, partitions, 0) * HEADROOM;
  return Math.max(memoryBytes / 32, memoryBytes - rest);
}

/** Ids beyond this go to the scratch store: as batches while loading, and as pages afterwards. */
export function roomForIds(memoryBytes: number): number {
  return memoryBytes / 16;
}
