// A summary's comparison with the earlier result, in the words that a page and a terminal share.
import { ANALYSES } from '../api/analyses/catalogue.ts';
import { GROUP_CHANGES } from '../api/group-changes.ts';
import type { GroupChanges, Movers } from '../api/previous.ts';
import type { Summary } from '../api/summary.ts';
import { counted, formatCount } from '../api/wording.ts';

export interface Changes {
  since: string;
  /** Absent if they could not be counted. */
  nodes?: string;
  /** One for each kind of node. */
  rankings: { title: string; kind?: string; movers: Movers }[];
  groups: (Pick<GroupChanges, 'largest'> & { title: string; counts: string })[];
}

/** `▲ 3`, `▼ 12`, `=` or `new`; or `?` for a node that may have been below the earlier cut. */
export function describeMove(
  { rank, previousRank }: { rank: number; previousRank?: number },
  { cut }: Pick<Movers, 'cut'>,
): string {
  if (previousRank === undefined) return cut ? '?' : 'new';
  if (previousRank === rank) return '=';
  return `${previousRank > rank ? '▲' : '▼'} ${formatCount(Math.abs(previousRank - rank))}`;
}

const titleOf = (analysis: string): string =>
  ANALYSES.find(({ name }) => name === analysis)?.title ?? analysis;

function describeGroups(changes: GroupChanges): Changes['groups'][0] {
  const { analysis, threshold, largest } = changes;
  const counts = GROUP_CHANGES.filter((change) => changes[change] > 0).map(
    (change) => `${formatCount(changes[change])} ${change}`,
  );
  return {
    title: titleOf(analysis) + (threshold === undefined ? '' : ` at ${threshold}`),
    counts: counts.join(', ') || 'no change',
    largest,
  };
}

/** Undefined if there was no earlier result. */
export function changesOf({ previous, graph }: Summary): Changes | undefined {
  if (previous?.completionTime === undefined) return undefined;
  const { completionTime, newNodes, lostNodes = 0 } = previous;
  const kinds = graph.kinds?.map(({ kind }) => kind) ?? [undefined];
  const rankings = Object.entries(previous.rankings).flatMap(([analysis, all]) =>
    kinds.map((kind) => {
      const [risers, fallers, newcomers] = [all.risers, all.fallers, all.newcomers].map((list) =>
        list.filter((node) => node.kind === kind),
      );
      return { title: titleOf(analysis), kind, movers: { ...all, risers, fallers, newcomers } };
    }),
  );
  return {
    since: `since the run of ${completionTime.slice(0, 16).replace('T', ' ')} UTC`,
    nodes:
      newNodes === undefined
        ? undefined
        : `${counted(newNodes, 'new node')}, ${formatCount(lostNodes)} lost`,
    rankings,
    groups: previous.groups.map(describeGroups),
  };
}
