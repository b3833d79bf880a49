import { isAscii, isUtf8 } from 'node:buffer';
import { LIMITS } from '../../../api/limits.ts';
import { decodeLegacy, isLegacy, type Encoding } from '../bytes/encodings.ts';
import { noteBadRow, noteSight, type ScanOutcome, type Sight } from '../outcome.ts';
import type { SourceRequest } from '../request.ts';
import type { EdgeSink, PlainLayout } from '../sinks.ts';
import { positionsHolding } from '../tables/columns.ts';
import type { RowReader } from '../tables/row-readers.ts';
import { excerpt } from '../wording.ts';
import { isUndirected, mixedDirections } from './conventions.ts';
import { DelimitedParser } from './delimited-parser.ts';
import { JsonParser } from './json-parser.ts';
import type { TextLayout } from './layout.ts';
import {
  afterByteOrderMark,
  BYTE_ORDER_MARK,
  CR,
  INCOMPLETE,
  LF,
  lineEnd,
  type RecordParser,
} from './records.ts';
import { widthProblem } from './row-width.ts';
import { commentCells } from './sample-records.ts';
import { LONG_ROW } from './text-file.ts';

/** The most lines that the general parser takes before the fast one is tried again. */
const MAX_BACK_OFF = 1024;
const EXCERPT_BYTES = 1024;
const TOTAL = /^(?:(?:Grand )?[Tt]otals?|TOTAL|Sum):?$/;

export interface LineScannerOptions {
  request: SourceRequest;
  layout: TextLayout;
  encoding: Encoding;
  readRow: RowReader;
  /** Takes the plain lines of an edge list. */
  fast?: Pick<EdgeSink, 'addPlainLines'>;
  outcome: ScanOutcome;
  file: number;
}

/** Reads the lines of one file into a sink, and records in the outcome what it meets. */
export class LineScanner {
  /** How many lines come before the next record. */
  lines = 0;
  /** Set at a fault, and at a bad row unless those are skipped. */
  stopped = false;
  readonly #options: LineScannerOptions;
  readonly #parser: RecordParser;
  readonly #plain?: PlainLayout;
  readonly #header?: Buffer;
  readonly #decodeLegacy: (bytes: Buffer) => string;
  /** Whether the bytes at hand need no check of their encoding row by row. */
  #clean = false;
  #backOff = 1;
  /** How many more bytes stray quotes may cause to be read again. */
  #patience = 4 * LIMITS.lineBytes;

  constructor(options: LineScannerOptions) {
    const { layout, request, encoding } = options;
    this.#options = options;
    this.#parser = parserFor(layout, request);
    this.#plain = options.fast && plainLayoutOf(layout);
    this.#decodeLegacy = (bytes) => decodeLegacy(bytes, encoding);
    // A header like `a,b` could as well be a row when it comes again.
    if (layout.headerLine && layout.names!.some((name) => name.length > 1)) {
      this.#header = Buffer.from(layout.headerLine, 'latin1');
    }
  }

  /**
   * Reads the records that start before `stop`, and returns where the next one starts. `bytes` are
   * whole lines, and `last` says that they end the file.
   */
  scan(bytes: Buffer, stop: number, last: boolean): number {
    const plain = this.#inspect(bytes);
    let at = 0;
    let plainEnd = 0;
    let untilFast = plain ? 0 : Infinity;
    while (at < stop && !this.stopped) {
      if (untilFast-- === 0) {
        if (plainEnd <= at) plainEnd = this.#plainEnd(bytes, at, stop);
        at = this.#scanPlain(bytes, at, plainEnd, plain!);
        untilFast = this.#backOff;
        continue;
      }
      const next = this.#parser.parse(bytes, at, bytes.length, last);
      if (next === INCOMPLETE) break;
      this.#take(bytes, at, next, last);
      this.lines += this.#parser.lines;
      at = next;
    }
    this.#patience += 8 * at;
    return at;
  }

  fail(message: string): void {
    const { outcome, file } = this.#options;
    outcome.fault = { message, place: { file, line: this.lines + 1 } };
    this.stopped = true;
  }

  /** Checks the encoding of all lines at once. Returns a layout if the fast parser may see them. */
  #inspect(bytes: Buffer): PlainLayout | undefined {
    const { encoding } = this.#options;
    const ascii = isAscii(bytes);
    const utf8 = !ascii && !isLegacy(encoding) && isUtf8(bytes);
    if (utf8 && encoding === 'ascii') this.#note('utf8');
    this.#clean = (ascii || utf8) && !bytes.includes(0);
    if (!this.#plain || bytes.length > LIMITS.lineBytes || !bytes.includes(LF)) return undefined;
    return { ...this.#plain, beyondAscii: utf8 && !bytes.includes(BYTE_ORDER_MARK) };
  }

  /** The fast parser would take a repeat of the header for an edge, so it stops before one. */
  #plainEnd(bytes: Buffer, from: number, stop: number): number {
    const header = this.#header;
    let found = header ? bytes.indexOf(header, from) : -1;
    for (; found >= 0 && found < stop; found = bytes.indexOf(header!, found + 1)) {
      if (found === from || bytes[found - 1] === LF || bytes[found - 1] === CR) return found;
    }
    return bytes.lastIndexOf(LF, stop - 1) + 1;
  }

  #scanPlain(bytes: Buffer, start: number, end: number, plain: PlainLayout): number {
    const { fast, outcome } = this.#options;
    const { stoppedAt, lines } =
      start < end ? fast!.addPlainLines(bytes, start, end, plain) : { stoppedAt: start, lines: 0 };
    outcome.rows += lines;
    this.lines += lines;
    this.#backOff = lines > 8 ? 1 : Math.min(this.#backOff * 2, MAX_BACK_OFF);
    return stoppedAt;
  }

  #take(bytes: Buffer, start: number, end: number, last: boolean): void {
    const { kind, problem, reach } = this.#parser;
    if (reach > end) this.#patience -= reach - end;
    if (end - start > LIMITS.lineBytes) this.fail(LONG_ROW);
    else if (this.#patience < 0) this.fail('too many quotes do not pair to skip them all.');
    else if (kind === 'comment') this.#takeComment(bytes.subarray(start, end));
    else if (kind === 'malformed') this.#refuse(bytes, start, end, problem);
    else if (kind === 'row') {
      const cut = last && end === bytes.length && lineEnd(bytes, end - 1, end) === end;
      if (this.#isHeader(bytes, start, end)) return this.#note('repeatedHeader');
      const reason = this.#decode(bytes, start, end) ?? this.#readRow(cut);
      if (reason) this.#refuse(bytes, start, end, reason);
    }
  }

  #takeComment(line: Buffer): void {
    const { layout, encoding } = this.#options;
    if (encoding === 'ascii' && !isAscii(line) && isUtf8(line)) this.#note('utf8');
    const text = line.toString('utf8', 0, EXCERPT_BYTES);
    if (layout.format !== 'csv' || !/^[#%][^\s#%]/.test(text)) return;
    if (commentCells(text, layout.dialect).length === layout.width) this.#note('rowLikeComment');
  }

  #isHeader(bytes: Buffer, start: number, end: number): boolean {
    const header = this.#header;
    if (!header) return false;
    const from = afterByteOrderMark(bytes, start);
    let same = 0;
    while (same < header.length && header[same] === bytes[from + same]) same++;
    return same === header.length && lineEnd(bytes, from + same, end) === from + same;
  }

  /** Leaves the fields in UTF-8, or returns why that cannot be done. */
  #decode(bytes: Buffer, start: number, end: number): string | undefined {
    const { encoding } = this.#options;
    const row = this.#clean ? undefined : bytes.subarray(start, end);
    if (row?.includes(0)) return 'the row has a NUL byte, so the file may be damaged';
    let legacy = false;
    if (row && !isAscii(row)) {
      legacy = isLegacy(encoding) || !isUtf8(row);
      if (legacy && !isLegacy(encoding) && encoding !== 'ascii') {
        return 'the row is not valid UTF-8';
      }
      if (encoding === 'ascii') this.#note(legacy ? 'windows1252' : 'utf8');
    }
    this.#parser.decodeFields(legacy ? this.#decodeLegacy : undefined);
    return undefined;
  }

  #readRow(unfinishedLine: boolean): string | undefined {
    const { layout, readRow, outcome, request } = this.#options;
    const { fields } = this.#parser;
    const { directionColumn, symmetric } = layout.declared;
    const type = directionColumn === undefined ? '' : fields.text(directionColumn);
    if (type && isUndirected(type) !== symmetric) {
      this.fail(mixedDirections(type));
      return undefined;
    }
    const reason = widthProblem(fields, layout, request.role, unfinishedLine) ?? readRow(fields);
    if (reason) return reason;
    outcome.rows++;
    if (request.role === 'nodes' && TOTAL.test(fields.text(layout.positions[0]))) {
      this.#note('totalRow');
    }
    return undefined;
  }

  #refuse(bytes: Buffer, start: number, end: number, reason: string): void {
    const { outcome, file, request, encoding } = this.#options;
    noteBadRow(outcome, () => {
      const row = bytes.subarray(
        afterByteOrderMark(bytes, start),
        Math.min(end, start + EXCERPT_BYTES),
      );
      const text = isLegacy(encoding) ? this.#decodeLegacy(row) : row.toString();
      return { file, line: this.lines + 1, text: excerpt(text.replace(/\r?\n$|\r$/, '')), reason };
    });
    if (request.spec.onBadRow === 'fail') this.stopped = true;
  }

  #note(sight: Sight): void {
    noteSight(this.#options.outcome, sight, this.#options.file, this.lines + 1);
  }
}

function parserFor(layout: TextLayout, request: SourceRequest): RecordParser {
  if (layout.format !== 'jsonl') return new DelimitedParser(layout.dialect);
  const ids = positionsHolding('id', request, layout.positions);
  return new JsonParser(layout.names ?? [], layout.positions, ids);
}

/** Undefined if rows need a check or a reading that the fast parser does not make. */
function plainLayoutOf(layout: TextLayout): PlainLayout | undefined {
  const [source, target, weight] = layout.positions;
  const fields = layout.width;
  const special =
    layout.format === 'jsonl' ||
    layout.decimalMark === ',' ||
    layout.declared.directionColumn !== undefined ||
    fields > layout.maxWidth ||
    fields <= Math.max(source, target, weight) ||
    weight === source ||
    weight === target;
  const delimiter = layout.dialect.delimiter.charCodeAt(0);
  return special ? undefined : { delimiter, source, target, weight, fields, beyondAscii: false };
}
