import type { WriteStream } from 'node:tty';
import { styleText } from 'node:util';

export type Style = 'bold' | 'dim' | 'cyan' | 'green' | 'yellow';

/** What a stream can show. A pipe gets plain lines, with nothing cut short. */
export interface Look {
  terminal: boolean;
  columns: number;
  paint(style: Style, text: string): string;
}

export function lookOf(stream: WriteStream): Look {
  const terminal = stream.isTTY === true && process.env.TERM !== 'dumb';
  const coloured = terminal && stream.hasColors();
  return {
    terminal,
    get columns() {
      return terminal ? stream.columns || 80 : Infinity;
    },
    paint: (style, text) =>
      coloured && text !== '' ? styleText(style, text, { validateStream: false }) : text,
  };
}
