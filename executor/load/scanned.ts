import type { IdBatch } from '../columns/id-sorter.ts';
import type { EdgeChunk } from '../compute/shuffle/shipment.ts';

export interface CollectorOptions {
  weighted: boolean;
  bipartite: boolean;
  /** A chunk is emitted by the first `drain` that finds about this many edges. */
  chunkEdges: number;
  /** A batch is closed by the first `drain` that finds its dictionary above this size. */
  dictionaryBytes: number;
  /** Where ids hardly repeat among about so many `edges`, a batch is closed at `bytes` already. */
  trial?: { bytes: number; edges: number };
  /** The receiver owns the arrays. */
  onEdges(chunk: EdgeChunk): Promise<void>;
  /** If given, it gets the edges up to about the first id that has no key, with keys as their ends. */
  onKeyedEdges?(chunk: EdgeChunk): Promise<void>;
  /** The distinct ids that the chunks before it use, in order of first sight. They are lent. */
  onIds(batch: IdBatch): Promise<void>;
}
