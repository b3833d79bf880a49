import type { GraphJobSpec } from '../../api/graph-job.ts';
import type { Movers } from '../../api/previous.ts';
import type { ReportData } from '../../report/report-data.ts';
import type { Nodes } from '../compute/partition.ts';
import type { Earlier } from './earlier.ts';
import type { TableWriter } from './table-writer.ts';

export interface PublishContext {
  spec: GraphJobSpec;
  nodes: Nodes;
  tables: TableWriter;
  spareBytes: number;
  /** What the report ranks the own nodes by. */
  standing: Float64Array | Uint32Array;
  /** Present if the job has `previous`, even in its first run. */
  earlier?: Earlier;
}

/** What publishing an answer found. It is bounded, and the same in every partition. */
export interface Published {
  /** Its shape's part of the analysis's section in the summary. */
  section: object;
  distributions?: ReportData['distributions']['components'];
  samples?: ReportData['samples']['recommendations'];
  scatter?: ReportData['scatter'];
  movers?: Movers;
}
