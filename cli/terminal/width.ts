// The string-width package does this too, but takes longer to load than a small graph to rank.
import { eastAsianWidth } from 'get-east-asian-width';

const ASCII = /^[ -~]*$/;
const INVISIBLE = /^[\p{Mn}\p{Me}\p{Cf}]+$/u;
const EMOJI = /\uFE0F|\p{Regional_Indicator}/u;

function glyphs(text: string): string[] {
  if (ASCII.test(text)) return [...text];
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}

function glyphWidth(glyph: string): number {
  if (INVISIBLE.test(glyph)) return 0;
  return EMOJI.test(glyph) ? 2 : eastAsianWidth(glyph.codePointAt(0) ?? 0);
}

/** The columns that printable text takes in a terminal. */
export function widthOf(text: string): number {
  if (ASCII.test(text)) return text.length;
  return glyphs(text).reduce((total, glyph) => total + glyphWidth(glyph), 0);
}

export function shorten(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let used = 0;
  const kept = glyphs(text).filter((glyph) => (used += glyphWidth(glyph)) < width);
  return `${kept.join('')}…`;
}
