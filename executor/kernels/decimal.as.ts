/* eslint-disable no-loss-of-precision -- AssemblyScript has 64-bit integer literals */
// Decimal numbers to and from text.

export const NOT_SMALL: u32 = u32.MAX_VALUE;
export const ZERO: u32 = 0x30;
export const POINT: u32 = 0x2e;
export const MINUS: u32 = 0x2d;
const ZEROS: u64 = 0x3030303030303030;
export const SMALL_LIMIT: u64 = 100_000_000;

/** The value of one to eight digits without a leading zero, all converted at once. */
// @inline
export function smallInteger(start: u32, length: u32): u32 {
  if (length > 8) return NOT_SMALL;
  const word = load<u64>(start) ^ ZEROS;
  let digits = word << u64(64 - (length << 3));
  if (((digits + 0x7676767676767676) | digits) & 0x8080808080808080) return NOT_SMALL;
  if (<u8>word == 0 && length > 1) return NOT_SMALL;
  digits = ((digits * 2561) >> 8) & 0x00ff00ff00ff00ff;
  digits = ((digits * 6553601) >> 16) & 0x0000ffff0000ffff;
  return <u32>((digits * 42949672960001) >> 32);
}

/** The eight digits of a number below 10^8, one to a byte, with the first in the lowest. */
// @inline
function eightDigits(value: u32): u64 {
  const fours = u64(value / 10000) | (u64(value % 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - tens * 10) << 8);
}

/** For a number below 10^8. Returns the length of the text, but always writes eight bytes. */
// @inline
export function writeSmallInteger(to: u32, value: u32): u32 {
  const digits = eightDigits(value);
  const zeroBits = ctz(digits | (u64(1) << 56)) & 56;
  store<u64>(to, (digits | ZEROS) >> zeroBits);
  return 8 - u32(zeroBits >> 3);
}

/** Returns the length of the text, and writes at least eight bytes. */
export function writeDigits(to: u32, value: u64): u32 {
  if (value < SMALL_LIMIT) return writeSmallInteger(to, u32(value));
  const length = writeDigits(to, value / SMALL_LIMIT);
  store<u64>(to + length, eightDigits(u32(value % SMALL_LIMIT)) | ZEROS);
  return length + 8;
}

/** The same, with a sign if need be. */
export function writeInteger(to: u32, value: i64): u32 {
  if (value >= 0) return writeDigits(to, value);
  store<u8>(to, MINUS);
  return 1 + writeDigits(to + 1, -value);
}

/**
 * The value of `12` or `1.25`, or -1 for any other text. The digits and the power of ten are both
 * exact as floats, so their quotient is rounded once and correctly (Clinger, 1990).
 */
export function shortDecimal(start: u32, end: u32): f64 {
  if (end == start || end - start > 19) return -1;
  let digits: u64 = 0;
  let scale: f64 = 1;
  let inFraction = false;
  for (let at = start; at < end; at++) {
    const byte = <u32>load<u8>(at);
    if (byte - ZERO < 10) {
      digits = digits * 10 + (byte - ZERO);
      if (inFraction) scale *= 10;
    } else if (byte == POINT && !inFraction && at > start && at + 1 < end) inFraction = true;
    else return -1;
  }
  return digits > (<u64>1) << 53 ? -1 : <f64>(<i64>digits) / scale;
}
