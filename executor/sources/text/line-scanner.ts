import { isAscii, isUtf8 } from 'node:buffer';
import { LIMITS } from '../../../api/limits.ts';
import { decodeLegacy, foreignAdvice, isLegacy, type Encoding } from '../bytes/encodings.ts';
import { noteBadRow, noteSight, type ScanOutcome, type Sight } from '../outcome.ts';
import type { SourceRequest } from '../request.ts';
import type { EdgeSink, PlainLayout } from '../sinks.ts';
import type { Fields } from '../tables/fields.ts';
import type { RowReader } from '../tables/row-readers.ts';
import { undecided } from '../where/cell-types.ts';
import type { RowFilter } from '../where/row-filter.ts';
import { excerpt } from '../wording.ts';
import { isUndirected, mixedDirections } from './conventions.ts';
import { FORMATS, parserFor } from './formats/catalogue.ts';
import type { TextFormat } from './formats/format.ts';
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
  filter?: RowFilter;
  /** The cells that `where` reads. */
  testedCells(fields: Fields): string[];
  outcome: ScanOutcome;
  file: number;
}

/** A record that waits for DuckDB's verdict, or behind one that does. */
interface Held {
  start: number;
  /** How many lines come before it. */
  lines: number;
  key?: string;
}

/** Reads the lines of one file into a sink, and records in the outcome what it meets. */
export class LineScanner {
  /** How many lines come before the next record. */
  lines = 0;
  /** Set at a fault, and at a bad row unless those are skipped. */
  stopped = false;
  readonly #options: LineScannerOptions;
  readonly #format: TextFormat;
  readonly #parser: RecordParser;
  /** The parser that meets each record first. */
  readonly #first: RecordParser;
  readonly #held: Held[] = [];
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
    this.#format = FORMATS[layout.format];
    this.#parser = parserFor(layout, request);
    this.#first = (options.filter && this.#format.peeker?.(layout, request)) ?? this.#parser;
    this.#plain = options.fast && plainLayoutOf(layout);
    this.#decodeLegacy = (bytes) => decodeLegacy(bytes, encoding);
    // A header like `a,b` could as well be a row when it comes again.
    if (layout.hasHeader && layout.headerLine && layout.names?.some((name) => name.length > 1)) {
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
      const next = this.#first.parse(bytes, at, bytes.length, last);
      if (next === INCOMPLETE) break;
      if (this.#options.filter) this.#sift(bytes, at, next, last);
      else this.#take(bytes, at, next, last);
      this.lines += this.#first.lines;
      at = next;
    }
    this.#patience += 8 * at;
    return at;
  }

  /** Reads, in their order, the records that the last `scan` of these bytes held back. */
  async settle(bytes: Buffer, last: boolean): Promise<void> {
    const { filter, layout } = this.#options;
    const held = this.#held.splice(0);
    if (held.length === 0) return;
    await filter!.learn(
      held.flatMap(({ key }) => key ?? []),
      layout.decimalMark,
    );
    const scanned = this.lines;
    for (const { start, lines, key } of held) {
      if (this.stopped) return;
      const verdict = key === undefined || filter!.verdict(key);
      if (verdict === false) {
        this.#options.outcome.filtered++;
        continue;
      }
      this.lines = lines;
      const end = this.#parser.parse(bytes, start, bytes.length, last);
      if (verdict) this.#take(bytes, start, end, last);
      else this.#refuse(bytes, start, end, undecided(this.#options.request.role));
    }
    this.lines = scanned;
  }

  /** Acts on a record at once if its verdict is known, and no earlier one still waits. */
  #sift(bytes: Buffer, start: number, end: number, last: boolean): void {
    const { filter, outcome, testedCells } = this.#options;
    const parser = this.#first;
    // Stray quotes use up the scan's patience, which must not wait.
    if (parser.reach > end && (this.#patience -= parser.reach - end) < 0)
      return this.#take(bytes, start, end, last);
    const isRow = parser.kind === 'row' && !this.#isHeader(bytes, start, end);
    const readable = isRow && !this.#decode(bytes, start, end, false);
    const key = readable ? filter!.keyOf(testedCells(parser.fields)) : undefined;
    const verdict = key === undefined ? undefined : filter!.verdict(key);
    if (verdict === false) outcome.filtered++;
    else if (!verdict || this.#held.length > 0 || !this.#clean)
      this.#held.push({ start, lines: this.lines, key });
    else if (parser === this.#parser) this.#takeDecoded(bytes, start, end, last);
    else this.#take(bytes, start, this.#parser.parse(bytes, start, bytes.length, last), last);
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
    if (reach > end && !this.#options.filter) this.#patience -= reach - end;
    if (end - start > LIMITS.lineBytes) this.fail(LONG_ROW);
    else if (this.#patience < 0) this.fail('too many quotes do not pair to skip them all.');
    else if (kind === 'comment') this.#takeComment(bytes.subarray(start, end));
    else if (kind === 'malformed') this.#refuse(bytes, start, end, problem);
    else if (kind === 'row' || this.#format.blanks) {
      if (this.#isHeader(bytes, start, end)) return this.#note('repeatedHeader');
      const reason = this.#decode(bytes, start, end, true);
      if (reason) this.#refuse(bytes, start, end, reason);
      else if (!this.stopped) this.#takeDecoded(bytes, start, end, last);
    }
  }

  #takeDecoded(bytes: Buffer, start: number, end: number, last: boolean): void {
    const cut = last && end === bytes.length && lineEnd(bytes, end - 1, end) === end;
    const reason = this.#readRow(cut);
    if (reason) this.#refuse(bytes, start, end, reason);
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

  /** Leaves the fields in UTF-8, or returns why that cannot be done. Only a row that is `kept` is noted. */
  #decode(bytes: Buffer, start: number, end: number, kept: boolean): string | undefined {
    const { encoding } = this.#options;
    const row = this.#clean ? undefined : bytes.subarray(start, end);
    if (row?.includes(0)) return 'the row has a NUL byte, so the file may be damaged';
    let legacy = false;
    if (row && !isAscii(row)) {
      legacy = isLegacy(encoding) || !isUtf8(row);
      if (legacy && !isLegacy(encoding) && encoding !== 'ascii') {
        return 'the row is not valid UTF-8';
      }
      if (encoding === 'ascii' && kept) this.#noteLateEncoding(row, legacy);
    }
    (kept ? this.#parser : this.#first).decodeFields(legacy ? this.#decodeLegacy : undefined);
    return undefined;
  }

  #noteLateEncoding(row: Buffer, legacy: boolean): void {
    this.#note(legacy ? 'windows1252' : 'utf8');
    const advice = legacy && foreignAdvice(row);
    if (advice) this.fail(`the row ${advice}`);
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
    if (this.#format.listReader) return readRow(fields);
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

/** Undefined if rows need a check or a reading that the fast parser does not make. */
function plainLayoutOf(layout: TextLayout): PlainLayout | undefined {
  const [source, target, weight] = layout.positions;
  const fields = layout.width;
  const special =
    layout.dialect.delimiter.length > 1 ||
    layout.decimalMark === ',' ||
    layout.declared.directionColumn !== undefined ||
    fields > layout.maxWidth ||
    fields <= Math.max(source, target, weight) ||
    weight === source ||
    weight === target;
  const delimiter = layout.dialect.delimiter.charCodeAt(0);
  return special ? undefined : { delimiter, source, target, weight, fields, beyondAscii: false };
}
