// Splits plain lines into ids and weights, sixteen bytes at a time.
import { shortDecimal } from '../../kernels/decimal.as';
import { numberTokens, setTextToken, targetKind } from './dictionary.as';
import { INPUT, PAIRS, TOKEN_BYTES, TOKENS, TOKENS_END, WEIGHTS } from './memory.as';

const TAB: u32 = 0x09;
const LF: u32 = 0x0a;
const CR: u32 = 0x0d;
const SPACE: u32 = 0x20;
const HASH: u32 = 0x23;
const PERCENT: u32 = 0x25;
const NOT_PLAIN: u32 = 0;

let delimiter: u32 = 0;
let sourceField: i32 = 0;
let targetField: i32 = 0;
let weightField: i32 = 0;
let lastField: i32 = 0;
let maxIdBytes: u32 = 0;
/** The top bit where bytes above 127 are not plain. */
let refusedBit: u8 = 0;
let cursor: u32 = 0;
let weightOut: u32 = 0;

export function setFields(source: i32, target: i32, weight: i32, fields: i32): void {
  sourceField = source;
  targetField = target;
  weightField = weight;
  lastField = fields - 1;
}

export function setSyntax(delimiterByte: u32, beyondAscii: bool, idBytes: u32): void {
  delimiter = delimiterByte;
  refusedBit = beyondAscii ? 0 : 0x80;
  maxIdBytes = idBytes;
}

export function scannedBytes(): u32 {
  return cursor - INPUT;
}

/** One bit for each of 16 bytes that is a delimiter, a quote, a control character or refused. */
// @inline
function stopsAt(at: u32, delimiters: v128, refused: v128): u32 {
  const bytes = v128.load(at);
  const control = v128.or(i8x16.le_u(bytes, i8x16.splat(0x1f)), i8x16.eq(bytes, i8x16.splat(0x7f)));
  const syntax = v128.or(i8x16.eq(bytes, delimiters), i8x16.eq(bytes, i8x16.splat(0x22)));
  return i8x16.bitmask(v128.or(v128.or(control, syntax), v128.and(bytes, refused)));
}

// @inline
function isBlank(byte: u32): bool {
  return byte == SPACE || byte == TAB;
}

// @inline
function isPlainId(start: u32, end: u32): bool {
  return end - start - 1 < maxIdBytes && load<u8>(start) != SPACE && load<u8>(end - 1) != SPACE;
}

// @inline
function afterLineEnd(at: u32): u32 {
  if (load<u8>(at) == LF) return at + 1;
  return load<u16>(at) == (CR | (LF << 8)) ? at + 2 : NOT_PLAIN;
}

// @inline
function afterDelimiter(at: u32): u32 {
  if (delimiter != SPACE) return load<u8>(at) == delimiter ? at + 1 : NOT_PLAIN;
  if (!isBlank(load<u8>(at))) return NOT_PLAIN;
  do at++;
  while (isBlank(load<u8>(at)));
  return at;
}

/** Fills two tokens and a weight, and returns the start of the next line. */
// @inline
function scanLine(start: u32, token: u32, delimiters: v128, refused: v128): u32 {
  if (load<u8>(start) == HASH || load<u8>(start) == PERCENT) return NOT_PLAIN;
  for (let field = 0; start != NOT_PLAIN; field++) {
    let end = start;
    let stops: u32;
    while (!(stops = stopsAt(end, delimiters, refused))) end += 16;
    end += ctz(stops);
    if (end == start && delimiter == SPACE) return NOT_PLAIN;
    if (field == sourceField) {
      if (!isPlainId(start, end)) return NOT_PLAIN;
      setTextToken(token, start, end - start, 0);
    }
    if (field == targetField) {
      if (!isPlainId(start, end)) return NOT_PLAIN;
      setTextToken(token + TOKEN_BYTES, start, end - start, targetKind);
    }
    if (field == weightField) {
      const weight = shortDecimal(start, end);
      if (weight < 0) return NOT_PLAIN;
      store<f64>(weightOut, weight);
      weightOut += 8;
    }
    if (field == lastField) return afterLineEnd(end);
    start = afterDelimiter(end);
  }
  return NOT_PLAIN;
}

/**
 * The commonest lines by far: under 32 bytes, with a source, one delimiter and a target, and no
 * other byte below `&`. Takes as many as it can, and returns the end of their tokens.
 */
function scanShortPairs(token: u32): u32 {
  const separator = delimiter;
  const otherSeparator = separator == SPACE ? TAB : separator;
  const delimiters = i8x16.splat(<i8>separator);
  const kind = targetKind;
  let at = cursor;
  for (; token < TOKENS_END; token += 2 * TOKEN_BYTES) {
    let stops = unusualAt(at, delimiters);
    if (!(stops & (stops - 1))) stops |= unusualAt(at + 16, delimiters) << 16;
    const sourceBytes = ctz(stops);
    const lineBytes = ctz(stops & (stops - 1));
    const targetBytes = lineBytes - sourceBytes - 1;
    if (lineBytes == 32 || sourceBytes == 0 || targetBytes == 0) break;
    const between = <u32>load<u8>(at + sourceBytes);
    if (between != separator && between != otherSeparator) break;
    const next = afterLineEnd(at + lineBytes);
    if (next == NOT_PLAIN) break;
    setTextToken(token, at, sourceBytes, 0);
    setTextToken(token + TOKEN_BYTES, at + sourceBytes + 1, targetBytes, kind);
    at = next;
  }
  cursor = at;
  return token;
}

/** Adding 1 makes DEL and the bytes above it negative, so one comparison finds both extremes. */
// @inline
function unusualAt(at: u32, delimiters: v128): u32 {
  const bytes = v128.load(at);
  const extreme = i8x16.gt_s(i8x16.splat(<i8>PERCENT + 2), i8x16.add(bytes, i8x16.splat(1)));
  return i8x16.bitmask(v128.or(extreme, i8x16.eq(bytes, delimiters)));
}

/** Returns the end of the tokens that it filled. */
function scanBlock(): u32 {
  const isPairs = lastField == 1 && sourceField == 0 && targetField == 1 && weightField < 0;
  let token = isPairs ? scanShortPairs(TOKENS) : TOKENS;
  const delimiters = i8x16.splat(<i8>delimiter);
  const refused = i8x16.splat(<i8>refusedBit);
  let at = cursor;
  for (; token < TOKENS_END; token += 2 * TOKEN_BYTES) {
    const next = scanLine(at, token, delimiters, refused);
    if (next == NOT_PLAIN) break;
    at = next;
  }
  cursor = at;
  return token;
}

/** Takes lines from the input until one is not plain, and returns their count. */
export function scanLines(length: u32): u32 {
  // No plain line has a NUL, so the loops need no other check for the end.
  store<u8>(INPUT + length, 0);
  cursor = INPUT;
  weightOut = WEIGHTS;
  let out = PAIRS;
  let tokensEnd: u32;
  do {
    tokensEnd = scanBlock();
    out = numberTokens(tokensEnd, out);
  } while (tokensEnd == TOKENS_END);
  return (out - PAIRS) >> 3;
}
