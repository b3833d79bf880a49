// What was read as an edge: the columns, and the first edge of the input.
import type { ReadAs } from '../../api/summary.ts';
import type { IdBatch } from '../columns/id-sorter.ts';
import { textAt } from '../columns/text-column.ts';
import type { EdgeChunk } from '../compute/shuffle/shipment.ts';
import type { SourcePlan } from '../sources/source.ts';
import { excerpt } from '../sources/wording.ts';
import { idsOfKeys } from './id-keys.ts';

/** Short, since a pod's termination message holds 4 KiB. */
const SHOWN_LENGTH = 60;

/** Watches a partition's chunks, and then their ids, go by. */
export class FirstEdge {
  sample?: ReadAs['sample'];
  #found?: { ends: number[]; weight?: number };

  seeEdges({ pairs, weights }: EdgeChunk): void {
    this.#found ??= { ends: [pairs[0], pairs[1]], weight: weights?.[0] };
  }

  seeKeyedEdges({ pairs, weights }: EdgeChunk): void {
    this.seeEdges({ pairs: Uint32Array.of(0, 1), weights });
    this.seeIds(idsOfKeys(pairs.subarray(0, 2)));
  }

  seeIds({ ids }: IdBatch): void {
    if (this.sample || !this.#found) return;
    const [source, target] = this.#found.ends.map((end) => excerpt(textAt(ids, end), SHOWN_LENGTH));
    this.sample = { source, target, weight: this.#found.weight };
  }
}

export function readAs({ detected }: SourcePlan, sample: ReadAs['sample']): ReadAs {
  const [source, target, weight] = [detected.source, detected.target, detected.weight].map(
    (column) => (typeof column === 'number' ? `column ${column}` : (column as string)),
  );
  return { source, target, weight, sample };
}
