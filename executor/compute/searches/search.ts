// Searches breadth-first from many origins, and totals what the searches add to each node. A wave
// meets a node's edges in id order whichever way it is run, so both ways give the same bytes.
import { LIMITS } from '../../../api/limits.ts';
import { tooDeep } from '../depth.ts';
import { bytesApart, searchApart } from './apart.ts';
import type { SearchContext } from './context.ts';
import { searchTogether } from './together.ts';
import { waveCount, type Searches } from './wave.ts';

/** So few waves are not worth a copy of the edges, unless the graph turns out to be deep. */
const [FEW_WAVES, SHALLOW] = [4, 16];

async function partsOf(context: SearchContext, searches: Searches): Promise<Float64Array> {
  const [bytes, isAlone] = [bytesApart(context, searches), context.steps.partitions === 1];
  const fits = bytes <= context.spareBytes;
  if (isAlone || (fits && waveCount(searches) > FEW_WAVES)) return searchApart(context, searches);
  const deepest = (crossings: number): number =>
    fits ? SHALLOW : Math.max(LIMITS.slowSearchDepth, LIMITS.searchDepth / crossings);
  const { parts, depth } = await searchTogether(context, searches, deepest);
  if (parts !== undefined) return parts;
  if (fits) return searchApart(context, searches);
  throw tooDeep(context, depth, bytes);
}

export async function search(context: SearchContext, searches: Searches): Promise<Float64Array> {
  const parts = await partsOf(context, searches);
  return new Float64Array(parts.length / 2).map((_, i) => parts[2 * i] + parts[2 * i + 1]);
}
