import { InputError } from '../../api/errors.ts';
import { scramble } from './random.ts';
import type { Model } from './shapes.ts';

const BATCH_EDGES = 2 ** 16;
const MAX_DRAWS_PER_EDGE = 50;

/**
 * Batches of source, target, source ... with no edge twice; each is valid until the next. An edge
 * claims one bit, which keeps memory small. A few new edges find theirs taken, and are drawn again.
 */
export function* distinctEdges(model: Model, edges: number): Generator<Uint32Array> {
  const claimed = new Int32Array(2 ** Math.min(28, Math.max(16, Math.ceil(Math.log2(edges)))));
  const pairs = new Uint32Array(BATCH_EDGES * 2);
  let missing = edges;
  for (let draws = 0; missing > 0; draws += BATCH_EDGES) {
    if (draws > edges * MAX_DRAWS_PER_EDGE) {
      throw new InputError(
        `only ${edges - missing} distinct edges turned up among so few nodes; raise --nodes or lower --edges`,
      );
    }
    model.draw(pairs);
    const kept = Math.min(missing, model.distinct ? BATCH_EDGES : keepUnclaimed(pairs, claimed));
    missing -= kept;
    yield pairs.subarray(0, kept * 2);
  }
}

function keepUnclaimed(pairs: Uint32Array, claimed: Int32Array): number {
  let kept = 0;
  for (let at = 0; at < pairs.length; at += 2) {
    const word = scramble(scramble(pairs[at]) + pairs[at + 1]) & (claimed.length - 1);
    const bit = 1 << scramble(pairs[at] - scramble(pairs[at + 1]));
    if (claimed[word] & bit) continue;
    claimed[word] |= bit;
    pairs[2 * kept] = pairs[at];
    pairs[2 * kept++ + 1] = pairs[at + 1];
  }
  return kept;
}
