import { LIMITS } from '../../api/limits.ts';
import type { GroupChanges } from '../../api/previous.ts';
import { formatCount } from '../../api/wording.ts';
import { changesOf, describeMove, type Changes } from '../changes.ts';
import { card, section, table } from '../look/blocks.ts';
import { element, type Child } from '../look/dom.ts';
import type { PageData } from '../page-data.ts';
import { nameOf } from './names.ts';

const MOVERS_SHOWN = 5;

function moversCard({ title, kind, movers }: Changes['rankings'][0]): Child {
  const lists = { rose: movers.risers, entered: movers.newcomers, fell: movers.fallers };
  const rows = Object.entries(lists).flatMap(([way, list]) =>
    list
      .slice(0, MOVERS_SHOWN)
      .map((node) => [
        nameOf(node),
        element('span', { class: `move ${way}` }, describeMove(node, movers)),
        formatCount(node.rank),
        node.previousRank === undefined ? '' : formatCount(node.previousRank),
      ]),
  );
  const heading = kind === undefined ? title : `${title}: ${kind}`;
  const top = `the top ${LIMITS.moverRanks}`;
  if (rows.length === 0) return card(heading, `Nothing moved in ${top}.`);
  const numbers = ['Move', 'Rank', 'Was'];
  const note = `The biggest moves into, within and out of ${top}.`;
  return card(heading, note, table(['Node', ...numbers], rows, numbers));
}

function describeChange({ change, otherId }: GroupChanges['largest'][0]): string {
  if (otherId === undefined) return change;
  return `${change} ${change === 'merged' ? 'into' : 'from'} #${otherId}`;
}

function groupsCard({ title, counts, largest }: Changes['groups'][0]): Child {
  const rows = largest.map((group) => [
    `#${group.stableId}`,
    group.name,
    describeChange(group),
    ...[group.size, group.previousSize].map((size) => (size > 0 ? formatCount(size) : '')),
  ]);
  const numbers = ['Nodes', 'Was'];
  return card(
    title,
    `${counts[0].toUpperCase()}${counts.slice(1)}.`,
    rows.length > 0 && table(['Stable id', 'Label', 'Change', ...numbers], rows, numbers),
  );
}

export function changesSection({ summary }: PageData): HTMLElement | undefined {
  const changes = changesOf(summary);
  if (changes === undefined) return undefined;
  const cards = [...changes.rankings.map(moversCard), ...changes.groups.map(groupsCard)];
  const made = section('changes', 'What changed', ...cards);
  const note = `${changes.nodes ?? 'As far as can be told'} ${changes.since}.`;
  made.firstElementChild!.after(element('p', { class: 'note' }, note));
  return made;
}
