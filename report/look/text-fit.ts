import { shorten } from '../shorten.ts';

export interface TextRuler {
  width(text: string): number;
  /** The text on one line, without its middle if it is wider than `room` pixels. */
  fit(text: string, room: number): string;
}

/** Measures text of any script in the page's font. `size` is a CSS size, with an optional weight. */
export function createRuler(size: string): TextRuler {
  const context = document.createElement('canvas').getContext('2d')!;
  context.font = `${size} ${getComputedStyle(document.body).fontFamily}`;
  const width = (text: string): number => context.measureText(text).width;
  return {
    width,
    fit(text, room) {
      const line = text.replace(/\s+/g, ' ');
      if (width(line) <= room) return line;
      let length = Math.min(line.length, Math.floor(room / 4));
      while (length > 4 && width(shorten(line, length)) > room) length--;
      return shorten(line, Math.max(4, length));
    },
  };
}
