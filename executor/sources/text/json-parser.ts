import { parseJson } from '../../../api/parse-json.ts';
import { Fields } from '../tables/fields.ts';
import {
  afterByteOrderMark,
  afterLineBreak,
  BACKSLASH,
  lineEnd,
  QUOTE,
  SPACE,
  TAB,
  type Decode,
  type RecordParser,
} from './records.ts';

const INVALID = -1;
const COMMA = 0x2c;
const COLON = 0x3a;
const OPEN_ARRAY = 0x5b;
const OPEN_OBJECT = 0x7b;
/** In ASCII, each closing bracket stands two after its opening one. */
const TO_CLOSING = 2;
/** Python writes the last three, though JSON has no such words. */
const SCALAR = /^(?:-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|NaN|-?Infinity)$/;

/**
 * Reads JSON Lines: an object or an array on each line. Values stay the bytes they were written as,
 * which `JSON.parse` cannot offer: it rounds ids above 2^53. A null is an empty field.
 */
export class JsonParser implements RecordParser {
  kind: RecordParser['kind'] = 'blank';
  readonly fields: Fields;
  problem = '';
  readonly lines = 1;
  readonly reach = 0;
  readonly #names: string[];
  readonly #keys: Buffer[];
  /** The positions that are read, and of those the ones that must not hold an object or array. */
  readonly #wanted: number[];
  readonly #flat: number[];
  readonly #escaped: number[] = [];
  #sawEscape = false;
  #bytes: Buffer = Buffer.alloc(0);
  #end = 0;

  /** Field `i` is the value of `names[i]` in an object, and item `i` of an array. */
  constructor(names: string[], wanted: number[], flat: number[]) {
    this.fields = new Fields(Math.max(...wanted) + 1);
    this.#names = names;
    this.#keys = names.map((name) => Buffer.from(name));
    this.#wanted = wanted.filter((position) => position >= 0);
    this.#flat = flat;
  }

  parse(bytes: Buffer, start: number, end: number): number {
    const { fields } = this;
    this.#bytes = fields.bytes = bytes;
    this.#end = lineEnd(bytes, start, end);
    fields.count = fields.starts.length;
    for (const position of this.#wanted) fields.starts[position] = fields.ends[position] = 0;
    if (this.#escaped.length > 0) this.#escaped.length = 0;
    this.problem = '';
    const at = this.#skipSpace(afterByteOrderMark(bytes, start));
    if (at === this.#end) this.kind = 'blank';
    else if (this.#readMembers(at) === this.#end && !this.problem) this.kind = 'row';
    else {
      this.kind = 'malformed';
      this.problem ||= 'the line is not one whole JSON object';
    }
    return afterLineBreak(bytes, this.#end, end);
  }

  decodeFields(decode?: Decode): void {
    if (!decode && this.#escaped.length === 0) return;
    const { starts, ends, count } = this.fields;
    const texts = new Array<string>(count).fill('');
    for (const position of this.#wanted) {
      const field = this.#bytes.subarray(starts[position], ends[position]);
      const text = decode ? decode(field) : field.toString();
      texts[position] = this.#escaped.includes(position) ? JSON.parse(`"${text}"`) : text;
    }
    this.fields.assign(texts);
  }

  /** Returns the position after the object or array that opens at `start`, and any space. */
  #readMembers(start: number): number {
    const bytes = this.#bytes;
    const opening = bytes[start];
    if (opening !== OPEN_OBJECT && opening !== OPEN_ARRAY) return INVALID;
    let at = this.#skipSpace(start + 1);
    for (let index = 0; index > 0 || bytes[at] !== opening + TO_CLOSING; index++) {
      at = opening === OPEN_OBJECT ? this.#readProperty(at) : this.#readValue(at, index);
      if (at === INVALID || at >= this.#end) return INVALID;
      if (bytes[at] !== COMMA) break;
      at = this.#skipSpace(at + 1);
    }
    return bytes[at] === opening + TO_CLOSING ? this.#skipSpace(at + 1) : INVALID;
  }

  #readProperty(start: number): number {
    const keyEnd = this.#bytes[start] === QUOTE ? this.#skipString(start) : INVALID;
    if (keyEnd === INVALID) return INVALID;
    const position = this.#positionOf(start, keyEnd);
    const colon = this.#skipSpace(keyEnd);
    if (this.#bytes[colon] !== COLON) return INVALID;
    return this.#readValue(this.#skipSpace(colon + 1), position);
  }

  #positionOf(start: number, end: number): number {
    const bytes = this.#bytes;
    if (this.#sawEscape) return this.#names.indexOf(this.#parsed(start, end) as string);
    for (const position of this.#wanted) {
      const key = this.#keys[position];
      if (key?.length !== end - start - 2) continue;
      let same = 0;
      while (same < key.length && key[same] === bytes[start + 1 + same]) same++;
      if (same === key.length) return position;
    }
    return INVALID;
  }

  /** Returns the position after the value and any space. */
  #readValue(start: number, position: number): number {
    const first = this.#bytes[start];
    const nested = first === OPEN_OBJECT || first === OPEN_ARRAY;
    let end: number;
    if (first === QUOTE) end = this.#skipString(start);
    else end = nested ? this.#skipNested(start) : this.#skipScalar(start);
    if (end === INVALID) return INVALID;
    if (nested && this.#flat.includes(position)) this.problem = 'an id is an object or a list';
    if (this.#wanted.includes(position)) this.#keep(position, start, end);
    return this.#skipSpace(end);
  }

  #keep(position: number, start: number, end: number): void {
    const first = this.#bytes[start];
    const isString = first === QUOTE;
    // The first letters of null and NaN.
    const isNull = first === 0x6e || first === 0x4e;
    if (this.fields.ends[position] > 0) this.problem = 'a key occurs twice';
    this.fields.starts[position] = isString ? start + 1 : start;
    this.fields.ends[position] = isNull ? start : end - Number(isString);
    if (!isString || !this.#sawEscape) return;
    this.#escaped.push(position);
    const text = this.#parsed(start, end);
    if (typeof text !== 'string' || /\0|\p{Cs}/u.test(text)) {
      this.problem = 'an escape is invalid, or stands for NUL or for half a character';
    }
  }

  #skipSpace(at: number): number {
    while (at < this.#end && (this.#bytes[at] === SPACE || this.#bytes[at] === TAB)) at++;
    return at;
  }

  #skipString(start: number): number {
    const bytes = this.#bytes;
    this.#sawEscape = false;
    for (let at = start + 1; at < this.#end; at++) {
      if (bytes[at] === QUOTE) return at + 1;
      if (bytes[at] === BACKSLASH) {
        this.#sawEscape = true;
        at++;
      }
    }
    return INVALID;
  }

  #skipScalar(start: number): number {
    const bytes = this.#bytes;
    let at = start;
    let others = 0;
    for (; at < this.#end && !endsScalar(bytes[at]); at++) {
      if (bytes[at] < 0x30 || bytes[at] > 0x39) others++;
    }
    const plain = at > start && others === 0;
    return plain || SCALAR.test(bytes.toString('latin1', start, at)) ? at : INVALID;
  }

  /** What is inside is never an id, so it is enough that the brackets and quotes pair. */
  #skipNested(start: number): number {
    const bytes = this.#bytes;
    let depth = 0;
    for (let at = start; at !== INVALID && at < this.#end;) {
      const byte = bytes[at];
      at = byte === QUOTE ? this.#skipString(at) : at + 1;
      if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
      else if (isClosing(byte) && --depth === 0) return at;
    }
    return INVALID;
  }

  #parsed(start: number, end: number): unknown {
    return parseJson(this.#bytes.toString('utf8', start, end));
  }
}

function isClosing(byte: number): boolean {
  return byte === OPEN_OBJECT + TO_CLOSING || byte === OPEN_ARRAY + TO_CLOSING;
}

function endsScalar(byte: number): boolean {
  return byte === COMMA || byte <= SPACE || isClosing(byte);
}
