import type { Summary, TableSummary } from '../../api/summary.ts';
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

/** A missing number is null. */
export type Cell = string | number | null;

export interface PartLayout extends Pick<Summary['output'], 'format' | 'escapedFormulas'> {
  columns: TableSummary['columns'];
  where?: { column: string; text: string };
  tempDir: string;
}
