// How much memory a partition needs, and how a limit is shared among buffers.
import { chosenAnalyses } from '../../api/analyses/catalogue.ts';
import { InputError } from '../../api/errors.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { LIMITS } from '../../api/limits.ts';
import { formatCount } from '../../api/wording.ts';
import type { EdgeShape } from '../compute/shuffle/shipment.ts';
import type { BufferSizes } from '../load/load-context.ts';

const MIB = 2 ** 20;
/** Node and the code, before any graph. */
const PROCESS_BYTES = 80 * MIB;
/** The estimate leans low, so as to refuse only what cannot fit. Advice adds a margin. */
const HEADROOM = 1.5;
/** About a second of computing, or 16 steps on a small graph. */
const CHECKPOINT_WORK = 2 ** 27;

export interface GraphSize {
  rows: number;
  /** 0 until the input has been scanned. */
  nodes: number;
  idBytes: number;
}

function clamp(value: number, least: number, most: number): number {
  return Math.floor(Math.max(least, Math.min(most, value)));
}

export function bufferSizes(memoryBytes: number, rowsPerPartition: number): BufferSizes {
  const free = Math.max(0, memoryBytes - PROCESS_BYTES);
  // Larger chunks keep the number of objects down in a large job.
  const chunkEdges = clamp(rowsPerPartition / 16, Math.min(rowsPerPartition, 2 ** 20), 2 ** 23);
  return {
    chunkEdges: clamp(free / 256, 2 ** 16, chunkEdges),
    dictionaryBytes: clamp(Math.min(free / 6, rowsPerPartition * 256), 8 * MIB, 512 * MIB),
    spoolBytes: clamp(free / 8, 4 * MIB, 128 * MIB),
    spareBytes: clamp(free / 3, 8 * MIB, 512 * MIB),
    checkpointWork: CHECKPOINT_WORK,
  };
}

export interface Demand {
  spec: GraphJobSpec;
  shape: EdgeShape;
  size: GraphSize;
}

export function partitionBytes({ spec, shape, size }: Demand, partitions: number): number {
  const arcs = (size.rows * (shape.bothWays ? 2 : 1)) / partitions;
  const nodes = size.nodes / partitions;
  const neighbours = Math.min(size.nodes, arcs);
  const viewBytes = arcs * (shape.weights === 'none' ? 6 : 14) + neighbours * 8;
  const share = { nodes, arcs, neighbours, viewBytes, symmetric: shape.bothWays };

  const scanning = Math.min(arcs * 16, 32 * MIB);
  const writing = (2 * size.idBytes) / partitions + nodes * 48;
  const analysing = chosenAnalyses(spec.analyses).map((one) =>
    one.memory(share, one.chosenSettings),
  );
  const graph = viewBytes + nodes * 24 + size.idBytes / partitions;
  return graph + scanning + Math.max(writing, ...analysing);
}

function inMiB(bytes: number): string {
  return `${Math.ceil(bytes / MIB)} MiB`;
}

/** How many partitions an executor has room for. Throws if not for one. */
export function capacityOf(memoryBytes: number, demand: Demand, partitions: number): number {
  const needed = (count: number): number => PROCESS_BYTES + partitionBytes(demand, count);
  if (needed(partitions) <= memoryBytes) {
    return Math.floor(
      (memoryBytes - PROCESS_BYTES) / Math.max(1, partitionBytes(demand, partitions)),
    );
  }
  const advised = (count: number): number => needed(count) * HEADROOM;
  let enough = partitions;
  while (enough <= LIMITS.executors && advised(enough) > memoryBytes) enough++;
  const more = enough > LIMITS.executors ? '' : `, or run ${enough} executors of this size`;
  throw new InputError(
    `the graph (about ${formatCount(demand.size.rows)} rows) does not fit in ${partitions} × ${inMiB(memoryBytes)} of memory; give each executor ${inMiB(advised(partitions))}${more}`,
  );
}

export function describeShortage(memoryBytes: number, demand: Demand, partitions: number): string {
  const each = inMiB(partitionBytes(demand, partitions));
  return `each partition needs about ${each}, and the running executors, with ${inMiB(memoryBytes)} each, have no room for more`;
}
