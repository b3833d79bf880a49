import type { Summary, TableSummary } from '../../api/summary.ts';
import type { TextColumn } from '../columns/text-column.ts';

export type TableColumn =
  | { name: string; type: 'text'; values: TextColumn }
  | { name: string; type: 'integer' | 'float'; values: Uint32Array | Float64Array | Uint8Array };

/** The rows of one `part-NNNNN` file, or some of them. */
export interface TablePart {
  rows: number;
  columns: TableColumn[];
}

/** A part's rows as one or more slices, so that they need not all be held beside their encoding. */
export type PartSlices = AsyncIterable<TablePart> | Iterable<TablePart>;

export async function allSlices(slices: PartSlices): Promise<TablePart[]> {
  const all = [];
  for await (const slice of slices) all.push(slice);
  return all;
}

export interface EncodedPart {
  body: Uint8Array[];
  /** Cells that got an apostrophe. */
  escapedFormulas: number;
}

/** A missing number is null. */
export type Cell = string | number | null;

export interface PartLayout extends Pick<Summary['output'], 'format' | 'escapedFormulas'> {
  columns: TableSummary['columns'];
  where?: { column: string; text: string };
  tempDir: string;
}
