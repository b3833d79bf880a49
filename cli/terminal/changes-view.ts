// What has changed since the earlier result.
import type { Movers } from '../../api/previous.ts';
import type { Summary } from '../../api/summary.ts';
import { formatCount } from '../../api/wording.ts';
import { changesOf, describeMove, type Changes } from '../../report/changes.ts';
import type { Look } from './look.ts';
import { printable } from './printable.ts';
import { table, type Column } from './table.ts';

type Mover = Movers['risers'][0];

/** Of each list. The summary and the report have more. */
const MOVERS_SHOWN = 5;

/** Arrows for the top of a ranking, if that was compared. */
export function moveColumn(
  { previous }: Summary,
  analysis: string,
): Column<{ previousRank?: number }>[] {
  const movers = previous?.rankings[analysis];
  if (movers === undefined) return [];
  const cell = ({ previousRank }: { previousRank?: number }, index: number): string =>
    describeMove({ rank: index + 1, previousRank }, movers);
  return [{ title: 'move', cell, figure: true }];
}

function moversTable({ title, kind, movers }: Changes['rankings'][0], look: Look): string[] {
  const lists = [movers.risers, movers.newcomers, movers.fallers];
  const rows = lists.flatMap((list) => list.slice(0, MOVERS_SHOWN));
  const columns: Column<Mover>[] = [
    { title: 'move', cell: (node) => describeMove(node, movers), figure: true },
    { title: kind === undefined ? title : `${title}: ${kind}`, cell: ({ id }) => id },
    { title: 'label', cell: ({ label }) => label || undefined },
    { title: 'rank', cell: ({ rank }) => formatCount(rank), figure: true },
    {
      title: 'was',
      cell: ({ previousRank }) => (previousRank ? formatCount(previousRank) : undefined),
      figure: true,
      style: 'dim',
    },
  ];
  return rows.length > 0 ? ['', ...table(rows, columns, look)] : [];
}

export function viewChanges(summary: Summary, look: Look): string[] {
  const changes = changesOf(summary);
  if (changes === undefined) return [];
  const facts = [
    changes.nodes,
    ...changes.groups.map(({ title, counts }) => `${title}: ${counts}`),
  ];
  return [
    `${look.paint('bold', 'What changed')}  ${look.paint('dim', printable(changes.since))}`,
    ...facts.flatMap((fact) => (fact ? [`  ${printable(fact)}`] : [])),
    ...changes.rankings.flatMap((ranking) => moversTable(ranking, look)),
  ];
}
