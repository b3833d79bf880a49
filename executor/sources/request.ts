import { chosenAnalyses } from '../../api/analyses/catalogue.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import type { EdgesSpec, NodesSpec } from '../../api/sources.ts';

/** What planning learns before it looks at the rows. */
interface Learnt {
  /** The columns that `where` reads, by name or by position from 1. */
  whereColumns?: (string | number)[];
  /** The columns that folders such as `day=2026-01-01` give, with some of their values. */
  partitions?: { name: string; values: string[] }[];
  /** A file that holds nothing but the header of the others. */
  headerFile?: { uri: string; names: string[] };
}

export type EdgesRequest = Learnt & {
  role: 'edges';
  spec: EdgesSpec;
  /** A weight may be negative. */
  signed?: boolean;
};

export type NodesRequest = Learnt & {
  role: 'nodes';
  spec: NodesSpec;
  numericColumns: string[];
  kinds?: [string, string];
  /** The files are an export, in which JSON has no key for a null. */
  exported?: boolean;
};

export type SourceRequest = EdgesRequest | NodesRequest;

export function requestsOf({
  edges,
  nodes,
  analyses,
}: GraphJobSpec): [EdgesRequest, NodesRequest?] {
  const chosen = chosenAnalyses(analyses);
  const used = chosen.some((one) => one.usesWeights?.(one.chosenSettings) ?? true);
  // `minWeight` is never negative, so no analysis sees a weight that is.
  const signed = !used || edges.minWeight !== undefined;
  const { bipartite } = edges;
  return [
    { role: 'edges', spec: edges, signed },
    nodes && {
      role: 'nodes',
      spec: { ...nodes, normalizeIds: nodes.normalizeIds ?? edges.normalizeIds },
      numericColumns: chosen.flatMap(({ correlateWith = [] }) => correlateWith),
      kinds: bipartite && [bipartite.source, bipartite.target],
    },
  ];
}
