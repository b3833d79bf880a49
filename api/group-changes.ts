import type { Groups } from './analyses/declaration.ts';

/** What can happen to a group between two runs. */
export const GROUP_CHANGES = ['new', 'gone', 'grown', 'shrunk', 'merged', 'split'] as const;

export type GroupChange = (typeof GROUP_CHANGES)[number];

export const STABLE_ID = 'stable_id';

export const changesTable = ({ nodeColumn }: Groups): string => `${nodeColumn}_changes`;

/** Each table of groups has its own series of stable ids at each threshold. */
export function seriesName({ table }: Groups, threshold?: number): string {
  return threshold === undefined ? table : `${table}@${threshold}`;
}
