// What one partition holds of the earlier result, once that is joined to the graph's nodes.
import type { Comparison } from '../../api/previous.ts';
import type { Ids } from '../columns/id-index.ts';
import type { Spread } from '../exchange/spread-rows.ts';

export interface EarlierRanking {
  /** For each own node. NaN where it had no row. */
  rank: Float64Array;
  /** The first measure likewise, if a warm start needs it. */
  value?: Float64Array;
  /** `output.limit` left some nodes out. */
  cut?: boolean;
}

export interface EarlierGrouping {
  /** Numbered in the order of their labels. */
  groups: Spread<Ids & { size: Uint32Array; stableId: Float64Array }>;
  /** For each own node, its earlier group or `NO_NODE`. */
  groupOf: Uint32Array;
}

/** What cannot be compared is absent. */
export interface Earlier {
  about: Omit<Comparison, 'rankings' | 'groups' | 'lastStableIds'>;
  /** By table. */
  rankings: Record<string, EarlierRanking | undefined>;
  /** By `seriesName`, as are `lastStableIds`. */
  groupings: Record<string, EarlierGrouping | undefined>;
  lastStableIds: Record<string, number>;
  /** Over all partitions, the bytes of the longest id that labels a group. It may be no node now. */
  longestLabel: number;
  warnings: string[];
}
