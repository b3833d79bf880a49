import { parseJson } from '../../../api/parse-json.ts';
import { Fields } from '../tables/fields.ts';
import {
  afterByteOrderMark,
  afterLineBreak,
  BACKSLASH,
  CR,
  LF,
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

/** A key that is wanted for its value, at a `position`, or for keys inside it. */
interface Key {
  name: string;
  bytes: Buffer;
  position: number;
  inside: Key[];
}

const NONE: Key[] = [];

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
  readonly #keys: Key[] = [];
  /** The positions that are read, and of those the ones that must not hold an object or array. */
  readonly #wanted: number[];
  readonly #flat: number[];
  readonly #escaped: number[] = [];
  readonly #peeks: boolean;
  /** How many of the wanted values this line has yet to give. */
  #missing = 0;
  #sawEscape = false;
  #bytes: Buffer = Buffer.alloc(0);
  #end = 0;
  /** The bytes from the first to the second hold no CR. */
  #withoutCr = [0, 0];

  /**
   * Field `i` is the value at `paths[i]` in an object, and item `i` of an array. A parser that
   * `peeks` stops once it has them all, and of the rest checks only that the line closes.
   */
  constructor(paths: string[][], wanted: number[], flat: number[], peeks = false) {
    this.#peeks = peeks;
    this.fields = new Fields(Math.max(0, ...wanted) + 1);
    this.#wanted = [...new Set(wanted)].filter((position) => position >= 0);
    this.#flat = flat;
    for (const position of this.#wanted) {
      let key = { inside: this.#keys } as Key;
      for (const name of paths[position] ?? []) {
        const { inside } = key;
        key = keyNamed(inside, name) ?? {
          name,
          bytes: Buffer.from(name),
          position: INVALID,
          inside: [],
        };
        if (!inside.includes(key)) inside.push(key);
      }
      key.position = position;
    }
  }

  parse(bytes: Buffer, start: number, end: number): number {
    const { fields } = this;
    this.#end = this.#lineEnd(bytes, start, end);
    this.#bytes = fields.bytes = bytes;
    fields.count = fields.starts.length;
    for (const position of this.#wanted) fields.starts[position] = fields.ends[position] = 0;
    if (this.#escaped.length > 0) this.#escaped.length = 0;
    this.problem = '';
    this.#missing = this.#wanted.length;
    const at = this.#skipSpace(afterByteOrderMark(bytes, start));
    if (at === this.#end) this.kind = 'blank';
    else if (this.#readLine(at) && !this.problem) this.kind = 'row';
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

  #readLine(start: number): boolean {
    const end = this.#readMembers(start, this.#keys);
    if (!this.#peeks || this.#missing > 0) return this.#skipSpace(end) === this.#end;
    let last = this.#end - 1;
    while (this.#bytes[last] <= SPACE) last--;
    return this.#bytes[last] === this.#bytes[start] + TO_CLOSING;
  }

  /** Lines of JSON are long, so their ends are left to the native search. */
  #lineEnd(bytes: Buffer, start: number, end: number): number {
    const [from, to] = this.#withoutCr;
    if (bytes !== this.#bytes || start < from || start > to) {
      const found = bytes.indexOf(CR, start);
      this.#withoutCr = [start, found < 0 ? end : found];
    }
    const limit = this.#withoutCr[1];
    // A line that ends in CR alone may have no LF anywhere after it.
    const found =
      limit === end ? bytes.indexOf(LF, start) : bytes.subarray(0, limit).indexOf(LF, start);
    return found < 0 ? limit : found;
  }

  /** Returns the position after the object or array that opens at `start`. */
  #readMembers(start: number, keys: Key[]): number {
    const bytes = this.#bytes;
    const opening = bytes[start];
    if (opening !== OPEN_OBJECT && opening !== OPEN_ARRAY) return INVALID;
    let at = this.#skipSpace(start + 1);
    for (let index = 0; index > 0 || bytes[at] !== opening + TO_CLOSING; index++) {
      if (opening === OPEN_OBJECT) at = this.#readProperty(at, keys);
      else at = this.#readValue(at, this.#wanted.includes(index) ? index : INVALID, NONE);
      if (at === INVALID || at >= this.#end) return INVALID;
      if (bytes[at] !== COMMA) break;
      at = this.#skipSpace(at + 1);
    }
    return bytes[at] === opening + TO_CLOSING ? at + 1 : INVALID;
  }

  #readProperty(start: number, keys: Key[]): number {
    const keyEnd = this.#bytes[start] === QUOTE ? this.#skipString(start) : INVALID;
    if (keyEnd === INVALID) return INVALID;
    const key = this.#findKey(start, keyEnd, keys);
    const colon = this.#skipSpace(keyEnd);
    if (this.#bytes[colon] !== COLON) return INVALID;
    return this.#readValue(
      this.#skipSpace(colon + 1),
      key?.position ?? INVALID,
      key?.inside ?? NONE,
    );
  }

  #findKey(start: number, end: number, keys: Key[]): Key | undefined {
    const bytes = this.#bytes;
    if (this.#sawEscape) return keyNamed(keys, this.#parsed(start, end));
    for (const key of keys) {
      const wanted = key.bytes;
      if (wanted.length !== end - start - 2) continue;
      let same = 0;
      while (same < wanted.length && wanted[same] === bytes[start + 1 + same]) same++;
      if (same === wanted.length) return key;
    }
    return undefined;
  }

  /** Returns the position after the value and any space. */
  #readValue(start: number, position: number, inside: Key[]): number {
    const first = this.#bytes[start];
    const nested = first === OPEN_OBJECT || first === OPEN_ARRAY;
    let end: number;
    if (first === QUOTE) end = this.#skipString(start);
    else if (first === OPEN_OBJECT && inside.length > 0) end = this.#readMembers(start, inside);
    else end = nested ? this.#skipNested(start) : this.#skipScalar(start);
    if (end === INVALID) return INVALID;
    if (position !== INVALID) {
      if (nested && this.#flat.includes(position)) this.problem = 'an id is an object or a list';
      this.#keep(position, start, end);
      if (--this.#missing === 0 && this.#peeks) return INVALID;
    }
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
    const end = this.#end;
    this.#sawEscape = false;
    for (let at = start + 1; at < end; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) return at + 1;
      if (byte === BACKSLASH) {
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

function keyNamed(keys: Key[], name: unknown): Key | undefined {
  return keys.find((key) => key.name === name);
}

function isClosing(byte: number): boolean {
  return byte === OPEN_OBJECT + TO_CLOSING || byte === OPEN_ARRAY + TO_CLOSING;
}

function endsScalar(byte: number): boolean {
  return byte === COMMA || byte <= SPACE || isClosing(byte);
}
