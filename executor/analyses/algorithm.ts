// What an algorithm is given, and what it returns for each shape of output. An answer is
// checkpointed, so it holds only JSON values and columns.
import type {
  AnalysisName,
  Declared,
  FiguresOf,
  SettingsOf,
} from '../../api/analyses/catalogue.ts';
import type { Groups, Pairs, Values } from '../../api/analyses/declaration.ts';
import type { OutputSpec } from '../../api/output.ts';
import type { Graph } from '../compute/graph.ts';

type Measured<Out extends Values | Pairs> = Record<
  keyof Out['measures'],
  Float64Array | Uint32Array
>;

/** The first measure of some own nodes, in each round from 0. */
export interface History {
  locals: Uint32Array;
  /** Those of them that the user named. */
  tracked: Uint32Array;
  scores: Float64Array[];
}

export interface ValuesAnswer<Out extends Values = Values> {
  /** In a table by id, a node whose first measure is not finite has no row. */
  values: Measured<Out>;
  /** How much each round changed. */
  residuals?: number[];
  history?: History;
}

export interface Grouping {
  threshold?: number;
  /** For each own node, the node that labels its group. */
  labels: Uint32Array;
  /** Columns for the own nodes, of which a group's values are those of its label. */
  measures?: Record<string, Float64Array>;
}

export interface GroupsAnswer {
  /** By rising threshold. */
  groupings: Grouping[];
}

export interface PairsAnswer<Out extends Pairs = Pairs> {
  /** By `local`, and then best first. */
  pairs: { local: Uint32Array; partner: Uint32Array } & Measured<Out>;
}

type Shaped<Out> = Out extends Values
  ? ValuesAnswer<Out>
  : Out extends Groups
    ? GroupsAnswer
    : Out extends Pairs
      ? PairsAnswer<Out>
      : never;

/** The same in every partition. */
export interface Remarks<Figures = object> {
  figures: Figures;
  warnings?: string[];
}

export type Answer<Name extends AnalysisName> = Shaped<Declared[Name]['output']> &
  Remarks<Omit<FiguresOf<Name>, never>>;

export type Answers = { [Name in AnalysisName]?: Answer<Name> };

/** For a warm start: what the earlier result says of each own node. */
export interface Start {
  /** Its first measure, or NaN for a new node. */
  values?: Float64Array;
  /** A number for its group, the same for any partitioning, or `NO_NODE`. */
  groups?: Uint32Array;
}

export interface Context {
  /** Of the analyses that ran before. */
  answers: Answers;
  output: Pick<OutputSpec, 'top' | 'report'>;
  start?: Start;
}

export type Algorithm<Name extends AnalysisName> = (
  graph: Graph,
  settings: SettingsOf<Name>,
  context: Context,
) => Promise<Answer<Name>>;
