import type { EdgesRequest, SourceRequest } from '../../request.ts';
import type { EdgeSink } from '../../sinks.ts';
import type { RowReader } from '../../tables/row-readers.ts';
import type { TextLayout } from '../layout.ts';
import type { RecordParser } from '../records.ts';
import type { Sample } from '../text-file.ts';

export interface ListContext {
  sink: EdgeSink;
  request: EdgesRequest;
  layout: TextLayout;
  /** Counts an edge as a row. */
  count(): void;
}

/** One way of writing rows as text. */
export interface TextFormat {
  /** For messages. */
  title: string;
  recognises(sample: Sample, request: SourceRequest): boolean;
  /** Undefined if the file has no row. A later file of a source keeps the columns of the `first`. */
  layout(sample: Sample, request: SourceRequest, first?: TextLayout): TextLayout | undefined;
  /** It can hold a table of nodes too. */
  table?: boolean;
  /** Each file shows for sure whether it is of this format. Otherwise the first speaks for all. */
  marked?: boolean;
  /** A file holds a whole graph. */
  alone?: boolean;
  /** A file cannot be read from the middle. */
  unsplit?: boolean;
  /** Its simple lines may go to the fast parser. */
  plain?: boolean;
  /** A blank line is a row. */
  blanks?: boolean;
  /** Default: the parser of delimited text. */
  parser?(layout: TextLayout, request: SourceRequest): RecordParser;
  /** A quicker parser that finds only the cells that `where` reads. */
  peeker?(layout: TextLayout, request: SourceRequest): RecordParser;
  /** For a format with any number of edges on a line. */
  listReader?(context: ListContext): RowReader;
}
