// Names a disk that is too small before the work that would fill it. The tables' need is a lower bound.
// That of the scratch is one only for the estimated rows, which short first lines make too many.
import { chosenAnalyses } from '../../api/analyses/catalogue.ts';
import { byteSize, formatCount } from '../../api/wording.ts';
import { StoreError } from '../../storage/object-store.ts';
import { parseUri } from '../../storage/uri.ts';
import { sum } from '../columns/rows.ts';
import type { GraphSize } from '../load/footprint.ts';
import type { LoadPlan } from '../load/load-context.ts';
import type { Machine } from '../machine.ts';
import type { Run } from './options.ts';
import { scratchUri } from './places.ts';

/** A scanned edge takes 8, and its weight 8 more, but the number of rows is an estimate. */
const SPILLED_BYTES = { plain: 6, weighted: 12 };
/** A separator, a digit and a line's end. */
const SHORTEST_VALUE_BYTES = 3;

interface Need {
  uri: string;
  bytes: number;
  what: string;
  remedy: string;
}

async function checkDisk(run: Run, machine: Machine, need: Need): Promise<void> {
  const location = parseUri(need.uri);
  if (location.scheme !== 'file') return;
  const free = (await machine.freeDiskBytes?.(location.path)) ?? Infinity;
  if (free >= need.bytes) return;
  // What the run has put in scratch is either part of the need, or will make way for it.
  const scratch = scratchUri(run);
  const own =
    parseUri(scratch).scheme === 'file' ? await (await machine.storage.open(scratch)).list('') : [];
  const room = free + sum(own.map(({ size }) => size));
  if (room >= need.bytes) return;
  throw new StoreError(
    'full',
    `${need.what} will take at least ${byteSize(need.bytes)}, but the disk of ${location.path} has room for ${byteSize(room)}; free some space, or ${need.remedy}`,
  );
}

export async function checkScratchDisk(run: Run, machine: Machine, plan: LoadPlan): Promise<void> {
  const { scratch, output, edges } = run.spec;
  // A filter may keep next to nothing.
  if (edges.where !== undefined) return;
  const edgeBytes = SPILLED_BYTES[edges.weight === undefined ? 'plain' : 'weighted'];
  await checkDisk(run, machine, {
    uri: (scratch ?? output).uri,
    bytes: plan.edges.estimatedRows * edgeBytes - run.executors * plan.sizes.spoolBytes,
    what: `the scratch data of an estimated ${formatCount(plan.edges.estimatedRows)} rows`,
    remedy: 'set scratch.uri to a larger disk or a bucket',
  });
}

export async function checkOutputDisk(
  run: Run,
  machine: Machine,
  size: Omit<GraphSize, 'rows'>,
): Promise<void> {
  const { analyses, output } = run.spec;
  // Parquet may compress to next to nothing.
  if (output.format === 'parquet') return;
  const whole = chosenAnalyses(analyses).filter(
    ({ asked, output: table }) =>
      asked &&
      !('absent' in table) &&
      !('order' in table && table.order === 'rank' && output.limit !== undefined),
  );
  await checkDisk(run, machine, {
    uri: output.uri,
    bytes:
      (whole.length + (output.nodeTable ? 1 : 0)) *
      (size.idBytes + size.nodes * SHORTEST_VALUE_BYTES),
    what: 'the tables',
    remedy: 'set output.uri to a larger disk or a bucket',
  });
}
