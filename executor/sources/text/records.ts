import type { Fields } from '../tables/fields.ts';

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;
export const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** A record goes on past the bytes at hand. */
export const INCOMPLETE = -1;

export type Decode = (bytes: Buffer) => string;

/** Reads one record at a time. What it found stands in its properties until the next call. */
export interface RecordParser {
  /** A record is also blank if it has only empty fields. */
  readonly kind: 'row' | 'blank' | 'comment' | 'malformed';
  readonly fields: Fields;
  /** What is wrong with a malformed record. */
  readonly problem: string;
  /** How many lines the record took. */
  readonly lines: number;
  /** How far the parser looked for a quote's partner in vain; otherwise 0. */
  readonly reach: number;
  /**
   * Returns where the next record starts, or `INCOMPLETE`. `end` is the end of a line, and `last`
   * says that it is the end of the file too.
   */
  parse(bytes: Buffer, start: number, end: number, last: boolean): number;
  /** Turns the fields of the row just parsed into UTF-8 without escapes, if they are not yet. */
  decodeFields(decode?: Decode): void;
}

/** Where the text of the line that holds `at` ends. */
export function lineEnd(bytes: Buffer, at: number, end: number): number {
  while (at < end && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

/** Steps over the LF, CRLF or CR at `at`. */
export function afterLineBreak(bytes: Buffer, at: number, end: number): number {
  if (at >= end) return end;
  return bytes[at] === CR && at + 1 < end && bytes[at + 1] === LF ? at + 2 : at + 1;
}

export function nextLine(bytes: Buffer, at: number, end: number): number {
  return afterLineBreak(bytes, lineEnd(bytes, at, end), end);
}

/** How many of the bytes are whole lines. A CR at the very end may yet be half of a CRLF. */
export function wholeLines(bytes: Buffer, last: boolean): number {
  if (last) return bytes.length;
  const end = bytes.lastIndexOf(LF) + 1;
  return end + bytes.subarray(end, -1).lastIndexOf(CR) + 1;
}

/** Files that were joined end to end have a mark at the start of each. */
export function afterByteOrderMark(bytes: Buffer, at: number): number {
  while (bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf) at += 3;
  return at;
}
