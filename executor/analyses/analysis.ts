import type { Progress } from '../../api/events.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import type { Summary } from '../../api/summary.ts';
import type { ReportData } from '../../report/report-data.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Graph } from '../compute/graph.ts';
import type { TableWriter } from '../publish/table-writer.ts';
import type { Groupings } from './components/components.ts';
import type { Ranks } from './page-rank/page-rank.ts';
import type { Recommended } from './recommendations/recommendations.ts';

/** What each analysis computed for this partition's nodes. */
export interface Computed {
  pageRank?: Ranks;
  components?: Groupings;
  recommendations?: Recommended;
}

/** The links are let go before the tables are written. */
export type Nodes = Omit<Graph, 'inLinks'>;

export interface ComputeContext {
  spec: GraphJobSpec;
  graph: Graph;
  /** Of the analyses before this one. */
  computed: Computed;
  /** What may be held beside the graph. It is the same in every partition. */
  spareBytes: number;
  report(progress: Progress): void;
}

export interface PublishContext {
  spec: GraphJobSpec;
  graph: Nodes;
  computed: Computed;
  tables: TableWriter;
}

/** Bounded, and the same in every partition. */
export interface Findings {
  summary: Partial<Summary>;
  report?: Partial<ReportData>;
  warnings?: string[];
}

export interface Analysis {
  name: keyof GraphJobSpec['analyses'];
  wanted(spec: GraphJobSpec): boolean;
  /** The tables that `publish` will write. */
  tables(spec: GraphJobSpec): string[];
  /** The result is checkpointed, so it may hold only JSON values and typed arrays. */
  compute?(exchange: Exchange, context: ComputeContext): Promise<Computed>;
  publish(exchange: Exchange, context: PublishContext): Promise<Findings>;
}
