import { decodeLegacy, isLegacy } from '../bytes/encodings.ts';
import { DelimitedParser, type Dialect } from './delimited-parser.ts';
import { afterByteOrderMark, INCOMPLETE, lineEnd } from './records.ts';
import type { Sample } from './text-file.ts';

/** Of rows, and again of comments. */
const MAX_RECORDS = 1000;
/** Each of these may have had the parser read to the end of the sample. */
const MAX_ODD_QUOTES = 20;
/** The start of a long cell or line says as much as all of it. */
const MAX_TEXT = 4096;

export interface Position {
  /** In bytes. */
  offset: number;
  /** How many lines come before it. */
  lines: number;
}

export const START: Position = { offset: 0, lines: 0 };

export interface SampleRecord {
  /** Empty for a comment or a malformed record. */
  cells: string[];
  /** Its first line. */
  text: string;
  start: Position;
  end: Position;
  afterBlank: boolean;
}

export interface SampleRecords {
  rows: SampleRecord[];
  comments: SampleRecord[];
  /** How many records have quotes that do not pair in this dialect. */
  oddQuotes: number;
}

export function decodeSample({ encoding }: Sample, bytes: Buffer): string {
  return isLegacy(encoding) ? decodeLegacy(bytes, encoding) : bytes.toString();
}

export function lineBytesAt({ bytes }: Sample, offset: number): Buffer {
  return bytes.subarray(afterByteOrderMark(bytes, offset), lineEnd(bytes, offset, bytes.length));
}

let latest: { bytes: Buffer; question: string; found: SampleRecords } | undefined;

/**
 * The first records of a sample as text, read with the parser that will read the file. Finding the
 * delimiter, planning and scanning tend to ask the same in turn, so the answer is read-only.
 */
export function readRecords(sample: Sample, dialect: Dialect, from: Position): SampleRecords {
  const question = JSON.stringify([sample.last, sample.encoding, dialect, from]);
  if (latest?.question !== question || !latest.bytes.equals(sample.bytes)) {
    const found = parseRecords(sample, dialect, from);
    latest = { bytes: Buffer.from(sample.bytes), question, found };
  }
  return latest.found;
}

export function rowsBySpaces(sample: Sample): SampleRecord[] {
  return readRecords(sample, { delimiter: ' ' }, START).rows;
}

function parseRecords(sample: Sample, dialect: Dialect, from: Position): SampleRecords {
  const { bytes, last } = sample;
  const parser = new DelimitedParser(dialect);
  const decode = (field: Buffer): string => decodeSample(sample, field);
  const found: SampleRecords = { rows: [], comments: [], oddQuotes: 0 };
  let { offset, lines } = from;
  let afterBlank = false;
  while (
    offset < bytes.length &&
    found.rows.length < MAX_RECORDS &&
    found.oddQuotes < MAX_ODD_QUOTES
  ) {
    // With no row yet, an open quote is better called a bad row than no row at all.
    const next = parser.parse(bytes, offset, bytes.length, last || found.rows.length === 0);
    if (next === INCOMPLETE) break;
    const { kind } = parser;
    const list = kind === 'comment' ? found.comments : found.rows;
    if (kind !== 'blank' && list.length < MAX_RECORDS) {
      if (kind === 'row') parser.decodeFields(isLegacy(sample.encoding) ? decode : undefined);
      list.push({
        cells: kind === 'row' ? parser.fields.texts().map((cell) => cell.slice(0, MAX_TEXT)) : [],
        text: decode(lineBytesAt(sample, offset).subarray(0, MAX_TEXT)),
        start: { offset, lines },
        end: { offset: next, lines: lines + parser.lines },
        afterBlank,
      });
    }
    if (parser.reach > 0) found.oddQuotes++;
    afterBlank = kind === 'blank';
    offset = next;
    lines += parser.lines;
  }
  return found;
}

/** The fields of a comment, as if it were a row. */
export function commentCells(text: string, { delimiter }: Dialect): string[] {
  const parser = new DelimitedParser({ delimiter });
  const bytes = Buffer.from(text.replace(/^\s*[#%]+ */, ''));
  parser.parse(bytes, 0, bytes.length, true);
  return parser.kind === 'row' ? parser.fields.texts() : [];
}

/** NetworkX writes an edge's attributes as `{...}` after it, and people add `# remarks`. */
export function startsRemark(firstByte: number): boolean {
  return firstByte === 0x7b || firstByte === 0x23;
}

export function widthOf({ cells }: SampleRecord, { delimiter }: Dialect): number {
  if (delimiter !== ' ') return cells.length;
  const remark = cells.findIndex((cell, at) => at >= 2 && startsRemark(cell.charCodeAt(0)));
  return remark < 0 ? cells.length : remark;
}

/** The most common number and how often it occurs. Of two as common, the earlier wins. */
export function commonest(numbers: number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const value of numbers) counts.set(value, (counts.get(value) ?? 0) + 1);
  let best = { value: 0, count: 0 };
  for (const [value, count] of counts) if (count > best.count) best = { value, count };
  return best;
}
