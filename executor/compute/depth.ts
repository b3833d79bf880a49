// A deep graph that no executor can hold costs a step for each hop between executors. Its depth is
// known only at the end, so this says when to stop waiting for that.
import { InputError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';
import { formatCount } from '../../api/wording.ts';

const MIB = 2 ** 20;
/** Paths and roads have no more edges to a node. A denser graph may just have a long, thin tail. */
const SPARSE = 8;

/** What one executor would have to take over, and about how many of those nodes are `ahead`. */
export type Rest = Record<'nodes' | 'edges' | 'bytes' | 'ahead', number>;

/** Whether to offer the rest to one executor after so many steps: every eighth, and ever more seldom. */
export function isTry(hops: number): boolean {
  const stride = Math.max(8, 2 ** (28 - Math.clz32(hops)));
  return hops % stride === 0 || hops === LIMITS.searchDepth;
}

/** At the limit, or well short of it even if the nodes `behind` grow with the square of the hops, as on roads. */
export function isHopeless(hops: number, behind: number, rest: Rest, spareBytes: number): boolean {
  if (hops >= LIMITS.searchDepth) return true;
  if (hops < LIMITS.slowSearchDepth || rest.edges > SPARSE * rest.nodes) return false;
  const excess = Math.min(rest.ahead, rest.nodes * (1 - spareBytes / rest.bytes));
  return behind * (LIMITS.searchDepth / hops) ** 2 < behind + excess;
}

export function tooDeep(
  { analysis, spareBytes }: { analysis: string; spareBytes: number },
  hops: number,
  bytes: number,
): InputError {
  // A third of an executor's memory is spare.
  const more = `give each executor ${formatCount(Math.ceil((3 * (bytes - spareBytes)) / MIB))} MiB more memory, or `;
  return new InputError(
    `the graph is too deep for ${analysis} on several executors: after ${formatCount(hops)} steps, one for each hop between them, the rest is still too large to finish in one; ${bytes <= LIMITS.spareBytes ? more : ''}set executors.count to 1`,
  );
}
