// Decimal text to the nearest double, for up to 19 significant digits and modest exponents.
import { alignRight, allDigits, digitValues, joinSixteen, readDecimal, UNREAD } from "./digits";
import {
  decade,
  HIDDEN_BIT,
  HIGHEST_DECADE,
  powerOfFive,
  powerOfTen,
  scaleOf,
  significandOf,
} from "./powers";

const PLUS: u8 = 0x2b;
const MINUS: u8 = 0x2d;
const DOT: i8 = 0x2e;
const LOWER_E: i8 = 0x65;
const LOWER_CASE_BIT: i8 = 0x20;

/** Every integer up to this one is a double. */
const EXACT_LIMIT: u64 = HIDDEN_BIT * 2;
const MOST_DIGITS = 19;
const LONGEST_TEXT: usize = 31;

/**
 * `digits / 10^decimals`, where `digits` is too long for a double. Dividing doubles rounds twice and
 * so may miss by one step. The remainder tells which way, and it is so small that the low 64 bits
 * of the two 128-bit products give it exactly.
 */
function divideLong(digits: u64, decimals: i32): f64 {
  const bits = reinterpret<u64>((digits as f64) / decade(decimals));
  const significand = significandOf(bits);
  const shift = -scaleOf(bits) - decimals;
  const step = (powerOfFive(decimals) << max(-shift, 0)) as i64;
  const remainder = ((digits << max(shift, 0)) - significand * step) as i64;
  // Below a power of two the steps are half as long.
  if (significand <= HIDDEN_BIT + 1 && remainder < 0) return NaN;
  const odd = (bits & 1) as i64;
  const up = 2 * remainder + odd > step;
  const down = 2 * remainder - odd < -step;
  return reinterpret<f64>(bits + (up as u64) - (down as u64));
}

/** `digits * 10^exponent`, or NaN. */
function scale(digits: u64, exponent: i32): f64 {
  if (abs(exponent) > HIGHEST_DECADE) return NaN;
  if (digits > EXACT_LIMIT) return exponent > 0 ? NaN : divideLong(digits, -exponent);
  const exact = digits as i64 as f64;
  return exponent > 0 ? exact * decade(exponent) : exact / decade(-exponent);
}

/** A bit for each of the 32 bytes at `start` that equals `wanted` once `ignored` is set in it. */
function positionsOf(start: usize, wanted: i8, ignored: i8): u32 {
  const first = v128.or(v128.load(start), i8x16.splat(ignored));
  const second = v128.or(v128.load(start, 16), i8x16.splat(ignored));
  return i8x16.bitmask(i8x16.eq(first, i8x16.splat(wanted))) |
    (i8x16.bitmask(i8x16.eq(second, i8x16.splat(wanted))) << 16);
}

/** An exponent that `scale` refuses, whatever the number of decimals. */
const BAD_EXPONENT = 1000;

function readExponent(start: usize, end: usize): i32 {
  const sign = load<u8>(start);
  if (sign == MINUS || sign == PLUS) start++;
  if (start >= end) return BAD_EXPONENT;
  const size = readDecimal(start, end - start);
  if (size >= (BAD_EXPONENT as u64)) return BAD_EXPONENT;
  return sign == MINUS ? -(size as i32) : size as i32;
}

/** Unsigned text of any form: the whole part, the fraction and the exponent are read apart. */
function readInParts(start: usize, length: usize): f64 {
  if (length > LONGEST_TEXT) return NaN;
  const marks = inline.always(positionsOf(start, LOWER_E, LOWER_CASE_BIT));
  const mark = ctz(marks | (1 << (length as u32))) as i32;
  const point = ctz(inline.always(positionsOf(start, DOT, 0)) | (1 << mark)) as i32;
  const decimals = max(mark - point - 1, 0);
  if (point + decimals == 0) return NaN;
  const whole = inline.always(readDecimal(start, point));
  let digits = inline.always(readDecimal(start + point + 1, decimals));
  if (whole == UNREAD || digits == UNREAD) return NaN;
  if (point + decimals <= MOST_DIGITS) digits += whole * powerOfTen(decimals);
  else if (whole != 0) return NaN;
  const exponent = mark < (length as i32) ? readExponent(start + mark + 1, start + length) : 0;
  return inline.always(scale(digits, exponent - decimals));
}

/** Unsigned text. Up to 15 digits and a point take one swizzle and one exact division. */
function readMagnitude(start: usize, length: usize): f64 {
  if (length < 16) {
    const text = v128.load(start);
    const points = i8x16.bitmask(i8x16.eq(text, i8x16.splat(DOT)));
    const point = ctz(points | (1 << (length as i32))) as usize;
    const count = length - ((point < length) as usize);
    const lanes = alignRight(count);
    // A comparison gives -1, so the lanes from the point onward come from one further on.
    const skipping = i8x16.sub(lanes, i8x16.ge_s(lanes, i8x16.splat(point as i8)));
    const values = i8x16.swizzle(digitValues(text), skipping);
    if (allDigits(values) && count != 0) {
      return (inline.always(joinSixteen(values)) as i64 as f64) / decade((count - point) as i32);
    }
  }
  return readInParts(start, length);
}

/** The double nearest to the text, or NaN for text that is left to JavaScript. */
export function readDouble(start: usize, end: usize): f64 {
  if (start == end) return NaN;
  const negative = (load<u8>(start) == MINUS) as usize;
  const magnitude = inline.always(readMagnitude(start + negative, end - start - negative));
  return reinterpret<f64>(reinterpret<u64>(magnitude) | ((negative as u64) << 63));
}
