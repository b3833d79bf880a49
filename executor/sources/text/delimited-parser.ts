import { LIMITS } from '../../../api/limits.ts';
import { Fields } from '../tables/fields.ts';
import {
  afterByteOrderMark,
  afterLineBreak,
  BACKSLASH,
  CR,
  INCOMPLETE,
  LF,
  nextLine,
  QUOTE,
  SPACE,
  TAB,
  type Decode,
  type RecordParser,
} from './records.ts';

export interface Dialect {
  /** One character, or one doubled. A space means any run of spaces and tabs. */
  delimiter: string;
  /** A quote inside quotes is `\"`, as Spark writes it, besides `""`. */
  backslashes?: boolean;
  /** Ids start with `#`, so only a `#` and a space start a comment. */
  hashIds?: boolean;
  /** Quotes are ordinary characters. */
  literalQuotes?: boolean;
  /** Each of these, as a line's first word, starts a comment. */
  commentLetters?: string;
}

const HASH = 0x23;
const PERCENT = 0x25;
const END_OF_FILE_MARK = 0x1a;
/** What a byte can be, as bits. */
const PADDING = 1;
const ENDS_FIELD = 2;
const ENDS_LINE = 4;

/** The general parser of delimited text: RFC 4180, with comments, padding and any line ending. */
export class DelimitedParser implements RecordParser {
  kind: RecordParser['kind'] = 'blank';
  readonly fields = new Fields(16);
  problem = '';
  lines = 0;
  reach = 0;
  readonly #dialect: Dialect;
  readonly #classes = new Uint8Array(256);
  readonly #bySpaces: boolean;
  readonly #delimiterBytes: number;
  readonly #quote: number;
  /** The fields of this record that hold an escape. */
  readonly #escaped: number[] = [];
  #backslashes = false;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
    this.#bySpaces = dialect.delimiter === ' ';
    this.#delimiterBytes = dialect.delimiter.length;
    this.#quote = dialect.literalQuotes ? -1 : QUOTE;
    this.#classes[SPACE] = this.#classes[TAB] = this.#bySpaces ? PADDING | ENDS_FIELD : PADDING;
    if (!this.#bySpaces) this.#classes[dialect.delimiter.charCodeAt(0)] = ENDS_FIELD;
    this.#classes[LF] = this.#classes[CR] = ENDS_FIELD | ENDS_LINE;
  }

  parse(bytes: Buffer, start: number, end: number, last: boolean): number {
    this.reach = 0;
    this.#backslashes = this.#dialect.backslashes === true;
    const next = this.#parseRecord(bytes, start, end, last);
    if (this.kind !== 'malformed' || this.#backslashes) return next;
    if (!bytes.subarray(start, next).includes('\\"')) return next;
    // The file's first backslash escape can come after the lines that detection saw.
    this.#backslashes = true;
    return this.#parseRecord(bytes, start, end, last);
  }

  #parseRecord(bytes: Buffer, start: number, end: number, last: boolean): number {
    const { fields } = this;
    fields.bytes = bytes;
    fields.count = 0;
    if (this.#escaped.length > 0) this.#escaped.length = 0;
    this.lines = 1;
    this.kind = 'blank';
    let at = this.#skipPadding(bytes, afterByteOrderMark(bytes, start), end);
    if (at < end && this.#startsComment(bytes, at, end)) {
      this.kind = 'comment';
      return nextLine(bytes, at, end);
    }
    for (;;) {
      if (fields.count === LIMITS.columns) return this.#tooWide(bytes, start, at, end);
      if (at < end && bytes[at] === this.#quote) {
        at = this.#readQuoted(bytes, at + 1, end);
        if (at === INCOMPLETE && !last) return INCOMPLETE;
        if (!this.#endsField(bytes, at, end)) return this.#badQuotes(bytes, start, at, end);
        at = this.#skipPadding(bytes, at, end);
      } else {
        at = this.#readBare(bytes, at, end);
      }
      if (at >= end || this.#classes[bytes[at]] & ENDS_LINE) return afterLineBreak(bytes, at, end);
      if (!this.#bySpaces) at = this.#skipPadding(bytes, at + this.#delimiterBytes, end);
    }
  }

  decodeFields(decode?: Decode): void {
    if (!decode && this.#escaped.length === 0) return;
    const { bytes, starts, ends, count } = this.fields;
    const texts = Array.from({ length: count }, (_, position) => {
      const field = bytes.subarray(starts[position], ends[position]);
      return decode ? decode(field) : field.toString();
    });
    const escape = this.#backslashes ? /"(")|\\(["\\])/g : /"(")()/g;
    for (const position of this.#escaped) texts[position] = texts[position].replace(escape, '$1$2');
    this.fields.assign(texts);
  }

  #skipPadding(bytes: Buffer, at: number, end: number): number {
    while (at < end && this.#classes[bytes[at]] & PADDING) at++;
    return at;
  }

  #startsComment(bytes: Buffer, at: number, end: number): boolean {
    if (bytes[at] === HASH && this.#dialect.hashIds)
      return at + 1 === end || bytes[at + 1] <= SPACE;
    if (this.#dialect.commentLetters?.includes(String.fromCharCode(bytes[at])))
      return at + 1 === end || bytes[at + 1] <= SPACE;
    if (bytes[at] === END_OF_FILE_MARK) return at + 1 === end;
    return bytes[at] === HASH || bytes[at] === PERCENT;
  }

  /** Returns where the field ends, with the padding after it. */
  #readBare(bytes: Buffer, start: number, end: number): number {
    const classes = this.#classes;
    let at = start;
    while (at < end && !(classes[bytes[at]] & ENDS_FIELD)) at++;
    while (this.#isHalfDelimiter(bytes, at, end)) {
      do at++;
      while (at < end && !(classes[bytes[at]] & ENDS_FIELD));
    }
    let textEnd = at;
    while (textEnd > start && classes[bytes[textEnd - 1]] & PADDING) textEnd--;
    this.#addField(start, textEnd);
    return this.#bySpaces ? this.#skipPadding(bytes, at, end) : at;
  }

  /** Returns the position after the closing quote, or `INCOMPLETE`. */
  #readQuoted(bytes: Buffer, start: number, end: number): number {
    const escape = this.#backslashes ? BACKSLASH : QUOTE;
    let escaped = false;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte !== QUOTE && byte !== escape) {
        if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) this.lines++;
      } else if (at + 1 < end && (bytes[at + 1] === QUOTE || bytes[at + 1] === byte)) {
        escaped = true;
        at++;
      } else if (byte === QUOTE) {
        if (escaped) this.#escaped.push(this.fields.count);
        this.#addField(start, at);
        return at + 1;
      }
    }
    return INCOMPLETE;
  }

  #endsField(bytes: Buffer, at: number, end: number): boolean {
    if (at === INCOMPLETE) return false;
    const next = this.#bySpaces ? at : this.#skipPadding(bytes, at, end);
    if (this.#isHalfDelimiter(bytes, next, end)) return false;
    return next >= end || (this.#classes[bytes[next]] & ENDS_FIELD) !== 0;
  }

  /** As the colon of a title is, between fields that `::` parts. */
  #isHalfDelimiter(bytes: Buffer, at: number, end: number): boolean {
    return (
      this.#delimiterBytes === 2 &&
      at < end &&
      this.#classes[bytes[at]] === ENDS_FIELD &&
      bytes[at + 1] !== bytes[at]
    );
  }

  #addField(start: number, end: number): void {
    this.fields.add(start, end);
    if (end > start) this.kind = 'row';
  }

  #tooWide(bytes: Buffer, start: number, at: number, end: number): number {
    this.problem = `the row is past the limit of ${LIMITS.columns.toLocaleString('en-US')} columns`;
    return this.#giveUp(bytes, start, at, end);
  }

  #badQuotes(bytes: Buffer, start: number, at: number, end: number): number {
    const closedHere = at !== INCOMPLETE && this.lines === 1;
    this.problem = closedHere ? 'text follows a closing quote' : 'a quote is never closed';
    return this.#giveUp(bytes, start, at === INCOMPLETE ? end : at, end);
  }

  /** Only the first line is lost, since a stray quote says nothing about the lines after it. */
  #giveUp(bytes: Buffer, start: number, reach: number, end: number): number {
    this.kind = 'malformed';
    this.lines = 1;
    this.reach = Math.max(this.reach, reach);
    return nextLine(bytes, start, end);
  }
}
