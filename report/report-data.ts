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
  /** Under the lowest threshold, if there are several. */
  component?: string;
  /** Values of `nodes.columns`, in the order of `ReportData.attributeNames`. */
  attributes: string[];
}

/** How many things have a value from `from` to `to`, both included. Bins widen as values grow. */
export interface Bin {
  from: number;
  to: number;
  count: number;
}

/** All that a report is drawn from. Its size does not depend on the graph's. */
export interface ReportData {
  /** `files`, `tables` and the last stage's time are not final yet. */
  summary: Summary;
  rankedBy: 'pageRank' | 'inDegree';
  attributeNames: string[];
  /** For each kind in turn, its top `max(1000, mapNodes)` nodes in rank order. */
  nodes: ReportNode[];
  /** Positions in `nodes` of those on the map: `mapNodes` at most, shared between the kinds. */
  mapNodes: number[];
  /**
   * Links among the map's nodes, as positions in `nodes`, in a fixed order; each undirected link
   * once, no self loops. A node keeps at most 64 of its in-links: the heaviest, then a fixed
   * pseudo-random choice.
   */
  links: { source: number; target: number; weight: number }[];
  /** How many such links the graph has. */
  linksAmongMapNodes: number;
  degrees: { in: Bin[]; out: Bin[] };
  /** The L1 change of each round, from round 1. */
  residuals?: number[];
  /** Scores from round 0 of the final top nodes and the tracked ones. */
  history?: { id: string; kind?: string; label?: string; tracked: boolean; scores: number[] }[];
  componentSizes?: { threshold?: number; bins: Bin[] }[];
  /** Up to about 2,000 evenly spaced rows of the ranking for each correlated column. */
  scatter?: { column: string; points: { id: string; score: number; value: number }[] }[];
  /** Those of a few top nodes. */
  recommendations?: {
    id: string;
    label?: string;
    recommended: { id: string; label?: string; score: number; hops: number }[];
  }[];
}
