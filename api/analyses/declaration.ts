// What there is to say about an analysis, apart from its algorithm. The CRD, summary, status,
// terminal, report and tables all follow from this. Executors and the report's page read
// declarations without loading zod, so schemas are functions that are handed it.
import type { z } from 'zod';
import type { Rule } from '../rules.ts';
import type { EdgesSpec, NodesSpec } from '../sources.ts';

export interface Measure {
  /** Its column in the analysis's table. */
  column: string;
  /** A short heading, in lower case. */
  title: string;
  /** A `number` is a float, unless `Extras` say otherwise. A `node` is written as its id. */
  type: 'integer' | 'float' | 'number' | 'node';
  /** Its column in the node table, if it has one. */
  nodeColumn?: string;
  /** Its heading in an undirected graph, or false if it only repeats another there. */
  undirected?: string | false;
  /** A value in a sentence. Default: the title, then the value. */
  phrase?(value: number, graph: { directed: boolean }): string;
}

/** Measures of each node. The first one orders the summary's `top`, falling. */
export interface Values {
  shape: 'values';
  table: string;
  /** A ranked table has a `rank` column, and is cut by `output.limit`. */
  order: 'rank' | 'id';
  measures: Record<string, Measure>;
  /** What is said of a node that has no row, if some may have none. */
  absent?: string;
  /** A `node` measure that leads from a node back along a path, on which the first never rises. */
  path?: string;
  /** The report has a chart made for it, in place of a histogram of the first measure. */
  ownChart?: boolean;
}

/** Each node in one group, which is labelled by a node. Once for each threshold, if any. */
export interface Groups {
  shape: 'groups';
  table: string;
  /** The label's column, and the word for one group. */
  column: string;
  sizesTable?: string;
  /** Of each group, after its size and leader. An answer has one `onRequest` only if a setting asks. */
  measures?: Record<string, Measure & { type: 'integer' | 'float'; onRequest?: true }>;
  /** In a two-kind graph, a group's size is also given for each kind. */
  sizesByKind?: boolean;
  nodeColumn: string;
}

/** For each node, a list of other nodes, best first. */
export interface Pairs {
  shape: 'pairs';
  table: string;
  /** The other node's column. */
  partner: string;
  measures: Record<string, Measure>;
  /** What is said of a node whose list is empty. */
  absent: string;
}

/** The most that one row of pairs takes on its way to the table. */
export const PAIR_BYTES = 96;

export type Output = Values | Groups | Pairs;

/** One partition's share of the graph. */
export interface Share {
  nodes: number;
  /** Of the whole graph. */
  allNodes: number;
  arcs: number;
  /** The distinct nodes that its arcs come from. */
  neighbours: number;
  /** What its arcs take, and so what another view of them would. */
  viewBytes: number;
  symmetric: boolean;
}

/** For each neighbour: its value, a batched arc, and a term or else the mail in both directions. */
export function gatherBytes({ nodes, allNodes, neighbours }: Share): number {
  return neighbours * (8 + 6 + Math.max(8, 16 * (1 - nodes / Math.max(1, allNodes))));
}

export interface Kit {
  z: typeof z;
  count: z.ZodInt;
  nodeId: z.ZodUnion<readonly [z.ZodString, z.ZodInt]>;
  columnName: z.ZodString;
  seed: z.ZodDefault<z.ZodInt>;
}

export interface JobParts<Settings> {
  settings: Settings;
  edges: EdgesSpec;
  nodes?: NodesSpec;
  previous?: object;
}

/** What settings add to an output. */
export interface Extras {
  /** Numeric columns of `nodes` to correlate the first measure with. */
  correlateWith?: string[];
  /** The table for the answer's `history`. */
  roundsTable?: string;
  /** Measures of type `number` are integers. */
  wholeNumbers?: boolean;
  /** Those at which groups are found. */
  thresholds?: number[];
  /** The algorithm is given what the earlier result says of each node. */
  warmStart?: boolean;
}

export interface Declaration<
  Out extends Output = Output,
  Settings extends z.ZodType = z.ZodType,
  Figures extends z.ZodRawShape = z.ZodRawShape,
> {
  title: string;
  /** For the field reference. */
  description: string;
  /** A sentence that tells the report's reader what the result means. */
  meaning?: string;
  /** What the terminal shows while it runs. */
  activity: string;
  settings(kit: Kit): Settings;
  /** Checks against the rest of the job. Their CEL has the spec as `self`. */
  rules?(): Rule<JobParts<z.output<Settings>>>[];
  /** Analyses whose answers it reads, each with the settings to use if the job has none. */
  needs?: Record<string, object>;
  /** Whether it takes weights for strengths or lengths, and so none may be negative. Default: yes. */
  usesWeights?(settings: z.output<Settings>): boolean;
  /** Whether it only gathers, joins or counts edges, so that a hub's may lie with their sources. */
  turnedEdges?(settings: z.output<Settings>): boolean;
  output: Out;
  extras?(settings: z.output<Settings>): Extras;
  /** Its section of the summary, beside what its shape puts there. */
  figures(kit: Kit): Figures;
  /** Those figures in a few words, to stand beside the title. */
  note?(figures: z.output<z.ZodObject<Figures>>, graph: { directed: boolean }): string;
  /** Bytes that a partition needs for it beside the loaded graph. The `limits` benchmark tests it. */
  memory(share: Share, settings: z.output<Settings>): number;
}

export function declare<
  const Out extends Output,
  Settings extends z.ZodType,
  Figures extends z.ZodRawShape,
>(declaration: Declaration<Out, Settings, Figures>): Declaration<Out, Settings, Figures> {
  return declaration;
}

export function hasWeights({ weight, duplicates }: EdgesSpec): boolean {
  return weight !== undefined || duplicates === 'count';
}

export function warmStartRule(name: string): Rule<JobParts<unknown>> {
  const field = `self.analyses.${name}.warmStart`;
  return {
    field: 'previous',
    message: `${name}.warmStart begins from an earlier result; name one in previous`,
    holds: ({ previous, settings }) => previous !== undefined || !(settings as Extras).warmStart,
    cel: `has(self.previous) || !has(${field}) || !${field}`,
  };
}

export const HAS_WEIGHTS_CEL = "has(self.edges.weight) || self.edges.duplicates == 'count'";
