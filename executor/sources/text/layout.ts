import type { EdgesSpec } from '../../../api/sources.ts';
import type { Cells } from '../tables/row-readers.ts';
import type { Dialect } from './delimited-parser.ts';

/** What a file says about its graph, in a banner, a comment or a column. */
export interface Declared {
  /** Whose convention it follows. */
  style?: 'SNAP' | 'KONECT' | 'Gephi';
  symmetric?: boolean;
  nodes?: number;
  rows?: number;
  /** Any other number of rows means that the file is damaged. */
  exact?: boolean;
  /** The position of a column that must say `Undirected` on all rows, or on none. */
  directionColumn?: number;
}

/** How to read the rows of one text file. Plain JSON. */
export interface TextLayout extends Cells {
  format: Exclude<EdgesSpec['format'], 'parquet' | undefined>;
  dialect: Dialect;
  /** The columns' names, whether from this file's header or from elsewhere. */
  names?: string[];
  /** In JSON, the names from this position on are dotted paths. */
  firstPath?: number;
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
  /** What to advise at a bad row, if the format is likelier to be wrong than the row. */
  remedy?: string;
  /** What the first row says, if it is no edge but a line of counts. */
  counts?: { nodes: number; edges: number };
  /** A warning has told of ids such as `11.0`. */
  floatIds?: boolean;
}

/** The layout of a format that has no header, titles or ragged rows to allow for. */
export function fixedLayout(
  known: Pick<TextLayout, 'format' | 'positions' | 'width'> & Partial<TextLayout>,
): TextLayout {
  return {
    dialect: { delimiter: ' ' },
    hasHeader: false,
    maxWidth: known.width,
    skipBytes: 0,
    skipLines: 0,
    titleLines: [],
    declared: {},
    warnings: [],
    ...known,
  };
}
