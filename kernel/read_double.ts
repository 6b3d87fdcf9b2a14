// Decimal text to the nearest double, for up to 19 significant digits and modest exponents.
import { CASE_BIT, DOT, LOWER_E, MINUS, PLUS } from "./ascii";
import {
  alignRight,
  allDigits,
  digitValues,
  joinSixteen,
  readDecimal,
  readSixteen,
  UNREAD,
} from "./digits";
import {
  decade,
  HIDDEN_BIT,
  HIGHEST_DECADE,
  powerOfFive,
  powerOfTen,
  scaleOf,
  significandOf,
} from "./powers";
import { every } from "./vectors";

/** Every integer up to this one is a double. */
const EXACT_LIMIT: u64 = HIDDEN_BIT * 2;
const MOST_DIGITS = 19;

/**
 * `digits / 10^decimals`, where `digits` is too long for a double. Dividing doubles rounds twice and
 * so may miss by one ulp. The remainder tells which way, and it is so small that the low 64 bits
 * of the two 128-bit products give it exactly.
 */
function divideLong(digits: u64, decimals: i32): f64 {
  const bits = reinterpret<u64>((digits as f64) / decade(decimals));
  const significand = significandOf(bits);
  const shift = -scaleOf(bits) - decimals;
  const step = (powerOfFive(decimals) << max(-shift, 0)) as i64;
  const remainder = ((digits << max(shift, 0)) - significand * step) as i64;
  // Just below a power of two, doubles lie half as far apart.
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

/** Digits with an optional point among the first 16 bytes, times 10^exponent. Or NaN. */
export function readScaled(start: usize, length: i32, exponent: i32): f64 {
  const text = v128.load(start);
  const headLength = min(length, 16);
  const points = i8x16.bitmask(i8x16.eq(text, every(DOT)));
  const point = ctz(points | (1 << headLength));
  const count = headLength - ((point < headLength) as i32);
  const lanes = alignRight(count);
  // A comparison gives -1, so the lanes from the point onward come from one further on.
  const skipping = i8x16.sub(lanes, i8x16.ge_s(lanes, i8x16.splat(point as i8)));
  const values = i8x16.swizzle(digitValues(text), skipping);
  if (!allDigits(values) || count == 0) return NaN;
  const head = inline.always(joinSixteen(values));
  // Up to 15 digits are exact as a double, so one division rounds them correctly.
  if (length < 16 && exponent == 0) return (head as i64 as f64) / decade(count - point);

  const tailLength = length - headLength;
  if (tailLength > 16 || head >= powerOfTen(MOST_DIGITS - tailLength)) return NaN;
  const tail = inline.always(readSixteen(start + headLength, tailLength));
  if (tail == UNREAD) return NaN;
  const decimals = point < headLength ? length - point - 1 : 0;
  return inline.always(scale(head * powerOfTen(tailLength) + tail, exponent - decimals));
}

const MOST_EXPONENT: u64 = 99;

/** Unsigned text that ends in an exponent, or NaN. */
function readExponential(start: usize, end: usize): f64 {
  let mark = end;
  do {
    if (mark == start) return NaN;
  } while ((load<u8>(--mark) | CASE_BIT) != LOWER_E);
  const sign = load<u8>(mark + 1);
  const first = sign == MINUS || sign == PLUS ? mark + 2 : mark + 1;
  if (first >= end) return NaN;
  const size = readDecimal(first, end - first);
  if (size > MOST_EXPONENT) return NaN;
  return readScaled(start, (mark - start) as i32, sign == MINUS ? -(size as i32) : size as i32);
}

/** The double nearest to the text, or NaN for text that is left to JavaScript. */
export function readDouble(start: usize, end: usize): f64 {
  if (start == end) return NaN;
  const negative = (load<u8>(start) == MINUS) as usize;
  const first = start + negative;
  let magnitude = inline.always(readScaled(first, (end - first) as i32, 0));
  if (isNaN(magnitude)) magnitude = readExponential(first, end);
  return reinterpret<f64>(reinterpret<u64>(magnitude) | ((negative as u64) << 63));
}
