// Searches breadth-first from many origins, and totals what the searches add to each node. A wave
// meets a node's edges in id order whichever way it is run, so both ways give the same bytes.
import { InputError } from '../../../api/errors.ts';
import { LIMITS } from '../../../api/limits.ts';
import { formatCount } from '../../../api/wording.ts';
import { fitsApart, searchApart } from './apart.ts';
import type { SearchContext } from './context.ts';
import { searchTogether } from './together.ts';
import { waveCount, type Searches } from './wave.ts';

/** So few waves are not worth a copy of the edges, unless the graph turns out to be deep. */
const [FEW_WAVES, SHALLOW] = [4, 16];

async function partsOf(context: SearchContext, searches: Searches): Promise<Float64Array> {
  if (fitsApart(context, searches)) {
    const isFew = context.steps.partitions > 1 && waveCount(searches) <= FEW_WAVES;
    const parts = isFew ? await searchTogether(context, searches, SHALLOW) : undefined;
    return parts ?? searchApart(context, searches);
  }
  const parts = await searchTogether(context, searches, LIMITS.searchDepth);
  if (parts !== undefined) return parts;
  throw new InputError(
    `the graph has shortest paths of over ${formatCount(LIMITS.searchDepth)} hops and is too large to copy to each executor, so each hop would cost a step; run betweenness and harmonic on one executor`,
  );
}

export async function search(context: SearchContext, searches: Searches): Promise<Float64Array> {
  const parts = await partsOf(context, searches);
  return new Float64Array(parts.length / 2).map((_, i) => parts[2 * i] + parts[2 * i + 1]);
}
