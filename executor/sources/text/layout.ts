import type { Cells } from '../tables/row-readers.ts';
import type { Dialect } from './delimited-parser.ts';

/** What a file says about its graph, in a banner, a comment or a column. */
export interface Declared {
  /** Whose convention it follows. */
  style?: 'SNAP' | 'KONECT' | 'Gephi';
  symmetric?: boolean;
  nodes?: number;
  rows?: number;
  /** The position of a column that must say `Undirected` on all rows, or on none. */
  directionColumn?: number;
}

/** How to read the rows of one text file. Plain JSON. */
export interface TextLayout extends Cells {
  format: 'csv' | 'mtx' | 'jsonl';
  dialect: Dialect;
  /** The columns' names, whether from this file's header or from elsewhere. */
  names?: string[];
  /** The header's line as Latin-1, to know it by if it comes again. */
  headerLine?: string;
  hasHeader: boolean;
  /** Whether that was decided on thin evidence. */
  headerGuessed?: boolean;
  /** How many fields most rows have, and how many a row may fill. */
  width: number;
  maxWidth: number;
  /** The rows start after this many bytes and lines. */
  skipBytes: number;
  skipLines: number;
  /** The lines above the table that were left out as titles. */
  titleLines: number[];
  declared: Declared;
  warnings: string[];
}
