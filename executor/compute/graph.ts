import type { Summary } from '../../api/summary.ts';
import type { TextColumn } from '../columns/text-column.ts';
import type { Links } from './ghosts.ts';

/** What names a node in a result. */
export type NodeNames = { id: TextColumn; kind?: Uint8Array; label?: TextColumn };

/** `nodes.columns` as `text0`, `text1` ..., and `correlateWith` as `number0`, `number1` ... */
export type NodeAttributes = {
  [text: `text${number}`]: TextColumn;
  [number: `number${number}`]: Float64Array;
};

/** One partition of the graph. Nodes are numbered in id order, and a partition holds a run. */
export interface Graph {
  summary: Summary['graph'];
  /** Each partition's first node number, then the number of nodes. */
  starts: number[];
  names: NodeNames;
  numericIds: boolean;
  attributes: NodeAttributes;
  inDegree: Uint32Array;
  outDegree: Uint32Array;
  /** Whether every edge runs both ways, so that `inLinks` are the out-links too. */
  symmetric: boolean;
  inLinks: Links;
}
