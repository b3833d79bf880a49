import type { Look, Style } from './look.ts';
import { printable } from './printable.ts';
import { shorten, widthOf } from './width.ts';

export interface Column<Row> {
  title: string;
  /** A column is left out if no row has a value for it. */
  cell(row: Row, index: number): string | undefined;
  /** Figures are aligned right and never cut short. */
  figure?: boolean;
  style?: Style;
}

const GAP = '  ';
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];
const BAR_CELLS = { most: 24, fewest: 8 };
const NARROWEST_TEXT = 6;

/** Aligned lines under a row of titles. On a terminal they fit its width, with a bar for `size`. */
export function table<Row>(
  rows: Row[],
  columns: Column<Row>[],
  look: Look,
  size?: (row: Row) => number,
): string[] {
  const shown = columns
    .filter((column) => rows.some((row, index) => column.cell(row, index) !== undefined))
    .map((column) => {
      const texts = [column.title, ...rows.map((row, index) => column.cell(row, index) ?? '')];
      const cells = texts.map(printable);
      return { ...column, cells, width: Math.max(...cells.map(widthOf)) };
    });
  if (shown.length === 0) return [];
  const sizes = look.terminal && size !== undefined ? rows.map(size) : [];
  const room = narrow(shown, look.columns - (sizes.length > 0 ? BAR_CELLS.fewest + GAP.length : 0));
  const barCells = Math.min(BAR_CELLS.most, BAR_CELLS.fewest + room);

  return Array.from({ length: rows.length + 1 }, (_, line) => {
    const cells = shown.map(({ cells, width, figure, style }) => {
      const text = shorten(cells[line], width);
      const padding = ' '.repeat(width - widthOf(text));
      const paint = line === 0 ? 'dim' : style;
      const painted = paint === undefined ? text : look.paint(paint, text);
      return figure ? padding + painted : painted + padding;
    });
    const share = line > 0 && sizes.length > 0 ? sizes[line - 1] / Math.max(...sizes) : 0;
    return ['', ...cells, look.paint('cyan', bar(share || 0, barCells))].join(GAP).trimEnd();
  });
}

/** Takes from the widest text column until the table fits. Returns the columns to spare. */
function narrow(columns: { width: number; figure?: boolean }[], available: number): number {
  let spare = available - columns.reduce((total, { width }) => total + GAP.length + width, 0);
  const texts = columns.filter(({ figure }) => !figure);
  for (; spare < 0; spare++) {
    const [widest] = texts.sort((a, b) => b.width - a.width);
    if (widest === undefined || widest.width <= NARROWEST_TEXT) break;
    widest.width--;
  }
  return spare;
}

function bar(share: number, cells: number): string {
  const eighths = Math.ceil(share * Math.max(0, cells) * 8);
  return '█'.repeat(Math.floor(eighths / 8)) + EIGHTHS[eighths % 8];
}
