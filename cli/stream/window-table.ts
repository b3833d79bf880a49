import { formatCount } from '../../api/wording.ts';
import { coverageNote, pushesText, repositoriesMark, type StreamView } from '../../stream/view.ts';
import type { Look } from '../terminal/look.ts';
import { printable } from '../terminal/printable.ts';
import { table, type Column } from '../terminal/table.ts';

type Row = StreamView['languages'][number];

const COLUMNS: Column<Row>[] = [
  { title: 'language', cell: (row) => row.language, style: 'bold' },
  {
    title: 'repositories',
    cell: (row) => repositoriesMark(row) + formatCount(row.repositories),
    figure: true,
  },
  {
    title: 'pushed',
    cell: (row) => pushesText(row),
    figure: true,
    style: 'cyan',
  },
  {
    title: 'average stars',
    cell: (row) => (row.estimated ? '~' : '') + row.averageStars.toFixed(1),
    figure: true,
  },
  { title: 'top words', cell: (row) => row.topWords.map(({ word }) => word).join(' ') },
];

export function windowTable({ window, languages }: StreamView, look: Look): string[] {
  if (!window) return [];
  const span = `${window.start.replace('T', ' ').slice(0, -1)} to ${window.end.slice(11, -1)} UTC`;
  const notes = [...new Set(languages.flatMap((row) => coverageNote(row) ?? []))].map((note) => {
    const names = languages.filter((row) => coverageNote(row) === note).map((row) => row.language);
    return look.paint('yellow', printable(`  For ${names.join(', ')} this window is ${note}.`));
  });
  return [
    '',
    `${look.paint('bold', `Window ${formatCount(window.number)}`)}  ${look.paint('dim', span)}`,
    ...table(languages, COLUMNS, look),
    ...notes,
  ];
}
