import type { Measure } from '../../api/analyses/declaration.ts';
import { columnFormat } from './figures.ts';
import type { Column } from './table.ts';

type Cells = Record<string, unknown>;

/** The column for a measure that `rows` hold under `key`. */
export function measureColumn(rows: Cells[], key: string, { title, type }: Measure): Column<Cells> {
  if (type === 'node') return { title, cell: (row) => (row[key] ? String(row[key]) : undefined) };
  const format = columnFormat(
    rows.map((row) => row[key]).filter((cell) => typeof cell === 'number'),
  );
  const cell = ({ [key]: value }: Cells): string | undefined =>
    typeof value === 'number' ? format(value) : undefined;
  return { title, cell, figure: true };
}
