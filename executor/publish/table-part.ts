import type { TextColumn } from '../columns/text-column.ts';

export type TableColumn =
  | { name: string; type: 'text'; values: TextColumn }
  | { name: string; type: 'integer' | 'float'; values: Uint32Array | Float64Array | Uint8Array };

/** The rows of one `part-NNNNN` file. */
export interface TablePart {
  rows: number;
  columns: TableColumn[];
}

export interface EncodedPart {
  body: Uint8Array[];
  /** Cells that got an apostrophe. */
  escapedFormulas: number;
}
