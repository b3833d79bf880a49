import type { EdgesSpec, NodesSpec } from '../../api/sources.ts';

export type EdgesRequest = { role: 'edges'; spec: EdgesSpec };

export type NodesRequest = {
  role: 'nodes';
  spec: NodesSpec;
  numericColumns: string[];
  kinds?: [string, string];
  /** The files are an export, in which JSON has no key for a null. */
  exported?: boolean;
};

export type SourceRequest = EdgesRequest | NodesRequest;
