import type { AnalysisName } from '../api/analyses/catalogue.ts';
import type { NamedNode } from '../api/analyses/sections.ts';
import type { Summary } from '../api/summary.ts';

export interface ReportNode {
  id: string;
  kind?: string;
  label?: string;
  /** From 1, within its kind. */
  rank: number;
  /** PageRank, or the in-degree when the job has no PageRank. */
  score: number;
  inDegree: number;
  outDegree: number;
  /**
   * By column of the node table: a number, or the id that labels its group. Groups are those of
   * the lowest threshold. A value that the node lacks is absent.
   */
  measures: Record<string, number | string | undefined>;
  /** Values of `nodes.columns`, in the order of `ReportData.attributeNames`. */
  attributes: string[];
}

/** How many things have a value from `from` to `to`, both included. */
export interface Bin {
  from: number;
  to: number;
  count: number;
}

export interface Communities {
  /** The largest, by falling size. `leaders` are positions in `ReportData.nodes`, the top one first. */
  groups: { size: number; leaders: number[] }[];
  /** Between positions in `groups`. */
  links: { source: number; target: number; edges: number }[];
  /** For each of `mapNodes`, a position in `groups`, or a higher number for a smaller community. */
  ofMapNodes: number[];
}

/** All that a report is drawn from. Its size does not depend on the graph's. */
export interface ReportData {
  /** `files`, `tables` and the last stage's time are not final yet. */
  summary: Summary;
  rankedBy: 'pageRank' | 'inDegree';
  attributeNames: string[];
  /** For each kind in turn, its top `max(1000, mapNodes)` nodes in rank order. Then leaders of communities. */
  nodes: ReportNode[];
  /** Positions in `nodes` of those on the map: `mapNodes` at most, shared between the kinds. */
  mapNodes: number[];
  communities?: Communities;
  /**
   * Links among the map's nodes, as positions in `nodes`, in a fixed order; each undirected link
   * once, no self loops. A node keeps at most 64 of its in-links: the heaviest, then a fixed
   * pseudo-random choice.
   */
  links: { source: number; target: number; weight: number }[];
  /** How many such links the graph has. */
  linksAmongMapNodes: number;
  degrees: { in: Bin[]; out: Bin[] };
  /** By analysis, the L1 change of each round, from round 1. */
  residuals?: Record<string, number[]>;
  /** Scores from round 0 of the final top nodes and the tracked ones. */
  history?: { id: string; kind?: string; label?: string; tracked: boolean; scores: number[] }[];
  /**
   * Of groups: their sizes, for each threshold. Of values with no chart of their own: the first
   * measure, in bins of equal width, where a bin of floats ends at the next one's `from`.
   */
  distributions: { [Name in AnalysisName]?: { threshold?: number; bins: Bin[] }[] };
  /** Up to about 2,000 evenly spaced rows of the ranking for each correlated column. */
  scatter?: { column: string; points: { id: string; score: number; value: number }[] }[];
  /** Of pairs: the start of the lists of a few top nodes, with the measures by their keys. */
  samples: { [Name in AnalysisName]?: PairSample[] };
}

export type PairSample = NamedNode & {
  partners: (NamedNode & { measures: Record<string, number> })[];
};
