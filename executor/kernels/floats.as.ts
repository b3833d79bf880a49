// Prints a float as JavaScript does: the shortest decimal that reads back as the same number.
// The digits come from Giulietti, "The Schubfach way to render doubles", 2020.
import { MINUS, POINT, writeDigits, ZERO } from './decimal.as';

const LOW_HALF: u64 = 0xffffffff;
const HIDDEN_BIT: u64 = u64(1) << 52;
/** The table of `powers` starts here, and has 128 leading bits of each, rounded up. */
const LEAST_POWER: i32 = -292;
/** Beyond these places of the point, JavaScript writes an exponent. */
const LEAST_POINT: i32 = -5;
const MOST_POINT: i32 = 21;

/** The power of ten by which the last `shortestDigits` are to be multiplied. */
let exponent: i32 = 0;

// @inline
function highProduct(a: u64, b: u64): u64 {
  const middle = (a >> 32) * (b & LOW_HALF) + (((a & LOW_HALF) * (b & LOW_HALF)) >> 32);
  const carry = ((a & LOW_HALF) * (b >> 32) + (middle & LOW_HALF)) >> 32;
  return (a >> 32) * (b >> 32) + (middle >> 32) + carry;
}

/** The top 64 bits of the product, made odd if the rest is not zero. */
// @inline
function scaled(power: u32, factor: u64): u64 {
  const high = load<u64>(power, 8);
  const middle = high * factor + highProduct(load<u64>(power), factor);
  return (highProduct(high, factor) + u64(middle < high * factor)) | u64(middle > 1);
}

/** For a positive finite float. The digits may end in zeros. */
function shortestDigits(bits: u64, powers: u32): u64 {
  const biased = i32(bits >> 52);
  const fraction = bits & (HIDDEN_BIT - 1);
  const quarters = (biased ? fraction | HIDDEN_BIT : fraction) << 2;
  const binary = max(biased, 1) - 1075;
  // Below a power of two, the floats are twice as close.
  const lopsided = fraction == 0 && biased > 1;
  exponent = (binary * 1262611 - (lopsided ? 524031 : 0)) >> 22;
  const power = powers + (u32(-exponent - LEAST_POWER) << 4);
  const shift = u64(binary + ((-exponent * 1741647) >> 19) + 1);

  // All in quarters of the last digit. A tie reads back as the even float.
  const exact = scaled(power, quarters << shift);
  const least = scaled(power, (quarters - 2 + u64(lopsided)) << shift) + (fraction & 1);
  const most = scaled(power, (quarters + 2) << shift) - (fraction & 1);
  const below = exact >> 2;
  const tenBelow = (below / 10) * 10;
  if (below >= 10 && least <= tenBelow << 2) return tenBelow;
  if (below >= 10 && (tenBelow + 10) << 2 <= most) return tenBelow + 10;
  if (least > below << 2) return below + 1;
  if ((below + 1) << 2 > most) return below;
  return below + u64((exact & 3) + (below & 1) > 2);
}

/** Moves up to 32 bytes further on. */
// @inline
function makeRoom(at: u32, gap: u32): void {
  const first = v128.load(at);
  const second = v128.load(at, 16);
  v128.store(at + gap, first);
  v128.store(at + gap, second, 16);
}

function writeWithPoint(to: u32, length: u32, point: u32): u32 {
  if (length <= point) {
    for (let at = length; at < point; at++) store<u8>(to + at, ZERO);
    return point;
  }
  makeRoom(to + point, 1);
  store<u8>(to + point, POINT);
  return length + 1;
}

function writePositive(to: u32, bits: u64, powers: u32): u32 {
  let length = writeDigits(to, shortestDigits(bits, powers));
  const point = exponent + i32(length);
  while (load<u8>(to + length - 1) == ZERO) length--;
  if (point > 0 && point <= MOST_POINT) return writeWithPoint(to, length, point);
  if (point <= 0 && point >= LEAST_POINT) {
    const lead = u32(2 - point);
    makeRoom(to, lead);
    for (let at: u32 = 0; at < lead; at++) store<u8>(to + at, at == 1 ? POINT : ZERO);
    return lead + length;
  }
  length = writeWithPoint(to, length, 1);
  store<u8>(to + length, 0x65);
  store<u8>(to + length, point > 0 ? 0x2b : MINUS, 1);
  return length + 2 + writeDigits(to + length + 2, abs(point - 1));
}

/** Returns the length of the text, at most 25, but may write 64 bytes. */
export function writeFinite(to: u32, value: f64, powers: u32): u32 {
  const sign = u32(value < 0);
  const size = abs(value);
  store<u8>(to, MINUS);
  if (size < 1e15 && size == floor(size)) return sign + writeDigits(to + sign, <i64>size);
  return sign + writePositive(to + sign, reinterpret<u64>(size), powers);
}
