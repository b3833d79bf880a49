import type { TextColumn } from '../columns/text-column.ts';
import type { EdgeChunk } from '../compute/shuffle/shipment.ts';

/** The distinct ids that the chunks emitted before it use, in order of first sight. */
export type IdBatch = {
  ids: TextColumn;
  /** In a two-kind graph: 0 for a source and 1 for a target. One text can occur once as each. */
  kinds?: Uint8Array;
};

export interface CollectorOptions {
  weighted: boolean;
  bipartite: boolean;
  /** A chunk is emitted by the first `drain` that finds about this many edges. */
  chunkEdges: number;
  /** A batch is closed by the first `drain` that finds its dictionary above this size. */
  dictionaryBytes: number;
  /** The receiver owns the arrays. */
  onEdges(chunk: EdgeChunk): Promise<void>;
  onIds(batch: IdBatch): Promise<void>;
}
