// How a memory limit is shared among buffers, and among the partitions that an executor runs.
import { InputError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';
import { formatCount } from '../../api/wording.ts';
import {
  HEADROOM,
  partitionBytes,
  PROCESS_BYTES,
  roomForEdges,
  type Demand,
} from '../load/footprint.ts';
import type { BufferSizes } from '../load/load-context.ts';

const MIB = 2 ** 20;
/** About a second of computing, or 16 steps on a small graph. */
const CHECKPOINT_WORK = 2 ** 27;
const SMALL_ARCS = 2 ** 20;
const HUB_ARCS = 2 ** 18;

function clamp(value: number, least: number, most: number): number {
  return Math.floor(Math.max(least, Math.min(most, value)));
}

export function bufferSizes(memoryBytes: number, rowsPerPartition: number): BufferSizes {
  const free = Math.max(0, memoryBytes - PROCESS_BYTES);
  // Larger chunks keep the number of objects down in a large job.
  const chunkEdges = clamp(rowsPerPartition / 16, Math.min(rowsPerPartition, 2 ** 20), 2 ** 23);
  return {
    memoryBytes,
    chunkEdges: clamp(free / 256, 2 ** 16, chunkEdges),
    dictionaryBytes: clamp(Math.min(free / 6, rowsPerPartition * 256), 8 * MIB, 512 * MIB),
    spoolBytes: clamp(free / 8, 4 * MIB, 128 * MIB),
    spareBytes: clamp(free / 3, 8 * MIB, LIMITS.spareBytes),
    checkpointWork: CHECKPOINT_WORK,
    smallArcs: SMALL_ARCS,
    hubArcs: HUB_ARCS,
  };
}

function heldBytes(memoryBytes: number, demand: Demand, partitions: number): number {
  return partitionBytes(demand, partitions, roomForEdges(memoryBytes, demand, partitions));
}

function inMiB(bytes: number): string {
  return `${Math.ceil(bytes / MIB)} MiB`;
}

/** How many partitions an executor has room for. Throws if not for one. */
export function capacityOf(
  memoryBytes: number,
  demand: Demand,
  partitions: number,
  sharesMemory = false,
): number {
  const needed = (count: number): number => PROCESS_BYTES + partitionBytes(demand, count, 0);
  if (needed(partitions) <= memoryBytes) {
    // Executors must agree on it, so it is that of the mean partition.
    const mean = { ...demand, size: { ...demand.size, own: undefined } };
    const each = Math.max(1, heldBytes(memoryBytes, mean, partitions));
    return Math.max(1, Math.floor((memoryBytes - PROCESS_BYTES) / each));
  }
  const advised = (count: number): number => needed(count) * HEADROOM;
  let enough = partitions;
  while (enough <= LIMITS.executors && advised(enough) > memoryBytes) enough++;
  const more = enough > LIMITS.executors ? '' : `, or run ${enough} executors of this size`;
  const remedy = sharesMemory
    ? `run it on a cluster, or on a machine that has ${inMiB(PROCESS_BYTES + advised(1))} with --executors 1 and no lower --memory`
    : `give each executor ${inMiB(advised(partitions))}${more}`;
  throw new InputError(
    `the graph (about ${formatCount(demand.size.rows)} rows) does not fit in ${partitions} × ${inMiB(memoryBytes)} of memory; ${remedy}`,
  );
}

export function describeShortage(memoryBytes: number, demand: Demand, partitions: number): string {
  const each = inMiB(heldBytes(memoryBytes, demand, partitions));
  return `each partition needs about ${each}, and the running executors, with ${inMiB(memoryBytes)} each, have no room for more`;
}
