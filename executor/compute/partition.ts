import type { IdRule } from '../../api/normalize-ids.ts';
import type { Summary } from '../../api/summary.ts';
import type { TextColumn } from '../columns/text-column.ts';
import type { IdPages } from './id-pages.ts';

/** What names a node in a result. */
export type NodeNames = { id: TextColumn; kind?: Uint8Array; label?: TextColumn };

/** Those of a partition's own nodes, whose ids need not be in memory. */
export type OwnNames = Omit<NodeNames, 'id'> & { id: IdPages };

/** `nodes.columns` as `text0`, `text1` ..., and `correlateWith` as `number0`, `number1` ... */
export type NodeAttributes = {
  [text: `text${number}`]: TextColumn;
  [number: `number${number}`]: Float64Array;
};

/** One partition's nodes. Nodes are numbered in id order, and a partition owns a run of them. */
export interface Nodes {
  summary: Summary['graph'];
  /** Each partition's first node number, then the number of nodes. */
  starts: number[];
  names: OwnNames;
  /** Over all partitions: what the longest ids, as many as a part has rows, take each at most. */
  idWidth: number;
  /** Likewise, the bytes of the longest id, label or text attribute. */
  longestCell: number;
  numericIds: boolean;
  /** While tables are written, if there is room: every node's id as a key, then that of no node. */
  allKeys?: Uint32Array;
  /** How the input's ids were respelt, and so how those of the manifest must be. */
  idRules?: IdRule[];
  attributes: NodeAttributes;
  inDegree: Uint32Array;
  outDegree: Uint32Array;
}

/** Whether an own node is of some kind. Absent where all are. */
export type KindFilter = ((local: number) => boolean) | undefined;

export function kindFilters({ names: { kind } }: Nodes): KindFilter[] {
  if (kind === undefined) return [undefined];
  return [0, 1].map((wanted) => (local: number) => kind[local] === wanted);
}
