// Printing numbers and addresses. Each function returns the end of its text, and may overwrite up
// to 32 bytes past it.
import { DOT, LOWER_E, MINUS, PLUS, ZERO } from "./ascii";
import { decade, FRACTION_BITS, powerOfFive, powerOfTen, scaleOf, significandOf } from "./powers";
import { every } from "./vectors";

/** "00000000" and "0.000000" as they lie in memory. */
const EIGHT_ZEROS: u64 = 0x3030303030303030;
const ZERO_POINT_ZEROS: u64 = 0x3030303030302e30;

const TEN_TO_8: u64 = 100000000;
const TEN_TO_16: u64 = TEN_TO_8 * TEN_TO_8;

/**
 * The eight digits of a value below 10^8, one to a byte, in memory order. Each step splits every
 * group of the word in two, dividing by a multiplication and a shift.
 */
function eightDigits(value: u64): u64 {
  const high = (value * 109951163) >> 40;
  const fours = high | ((value - high * 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - tens * 10) << 8);
}

// Each pair divides by a multiplication and a shift, and then takes the quotient's share away.
const BY_TEN_THOUSAND = memory.data<u32>([109951163, 109951163, 109951163, 109951163], 16);
const TEN_THOUSAND = memory.data<u32>([10000, 10000, 10000, 10000], 16);
const BY_HUNDRED = memory.data<u32>([10486, 10486, 10486, 10486], 16);
const HUNDRED = memory.data<u32>([100, 100, 100, 100], 16);
const BY_TEN = memory.data<u16>([103, 103, 103, 103, 103, 103, 103, 103], 16);
const TEN = memory.data<u16>([10, 10, 10, 10, 10, 10, 10, 10], 16);

/** Like `eightDigits`, for two values at once. */
function sixteenDigits(high: u64, low: u64): v128 {
  const halves = i64x2.splat(high | (low << 32));
  const uppers = i64x2.shr_u(i64x2.extmul_low_i32x4_u(halves, v128.load(BY_TEN_THOUSAND)), 40);
  const lowers = i64x2.sub(
    i64x2.extend_low_i32x4_u(halves),
    i32x4.dot_i16x8_s(uppers, v128.load(TEN_THOUSAND)),
  );
  const fours = v128.or(uppers, i64x2.shl(lowers, 32));
  const hundreds = i32x4.shr_u(i32x4.dot_i16x8_s(fours, v128.load(BY_HUNDRED)), 20);
  const twos = v128.or(
    hundreds,
    i32x4.shl(i16x8.sub(fours, i16x8.mul(hundreds, v128.load(HUNDRED))), 16),
  );
  const tens = i16x8.shr_u(i16x8.mul(twos, v128.load(BY_TEN)), 10);
  return v128.or(tens, i16x8.shl(i16x8.sub(twos, i16x8.mul(tens, v128.load(TEN))), 8));
}

/** The lanes in order, and then sixteen that select a zero: the vector at `n` drops the first `n`. */
// deno-fmt-ignore
const DROPPING = memory.data<i8>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
  -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,
]);

/** A bit for each digit that is not zero. */
function nonZeros(digits: v128): i32 {
  return i8x16.bitmask(i8x16.gt_s(digits, i8x16.splat(0)));
}

/** Prints a value below 10^8. */
function printShort(value: u64, out: usize): usize {
  const digits = inline.always(eightDigits(value));
  // The last digit stays even if it is a zero.
  const skipped = ctz(digits | ((1 as u64) << 56)) & 56;
  store<u64>(out, (digits | EIGHT_ZEROS) >> skipped);
  return out + 8 - ((skipped >> 3) as usize);
}

/** Prints a value of 10^8 or more. */
function printLong(value: u64, out: usize): usize {
  const isHuge = value >= TEN_TO_16;
  if (isHuge) {
    out = printShort(value / TEN_TO_16, out);
    value %= TEN_TO_16;
  }
  const high = value / TEN_TO_8;
  const digits = inline.always(sixteenDigits(high, value - high * TEN_TO_8));
  const skipped = isHuge ? 0 : ctz(nonZeros(digits));
  v128.store(out, i8x16.swizzle(v128.or(digits, every(ZERO)), v128.load(skipped, DROPPING)));
  return out + 16 - skipped;
}

export function printUnsigned(value: u64, out: usize): usize {
  return value < TEN_TO_8
    ? inline.always(printShort(value, out))
    : inline.always(printLong(value, out));
}

export function printSigned(value: i64, out: usize): usize {
  store<u8>(out, MINUS);
  return printUnsigned(abs(value), out + ((value < 0) as usize));
}

/** For each byte: its digits and a dot, and in the next word their length. */
const OCTETS = memory.data(256 * 8, 8);
for (let octet: u32 = 0; octet < 256; octet++) {
  const entry = OCTETS + octet * 8;
  const end = printShort(octet, entry);
  store<u8>(end, DOT);
  store<u32>(entry, end + 1 - entry, 4);
}

function printOctet(octet: u32, out: usize): usize {
  const entry = load<u64>(octet * 8, OCTETS);
  store<u32>(out, u32(entry));
  return out + usize(entry >> 32);
}

/** Prints the four bytes at `address`. */
export function printIpv4(address: usize, out: usize): usize {
  const octets = load<u32>(address);
  out = printOctet((octets >> 8) & 0xff, printOctet(octets & 0xff, out));
  return printOctet(octets >> 24, printOctet((octets >> 16) & 0xff, out)) - 1;
}

/** The upper 64 bits of a product, where `a` is below 2^53 and `b` below 2^63. */
function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const middle = (a >> 32) * bLow + aLow * (b >> 32) + ((aLow * bLow) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32);
}

const ALL_DIGITS = 17;
/** %g turns to an exponent below this power of ten. */
const LOWEST_POSITIONAL = -4;

/** Prints `digits * 10^(exponent - 16)` as %g lays it out. There are exactly 17 digits. */
function layOut(digits: u64, exponent: i32, precision: i32, out: usize): usize {
  const head = digits / TEN_TO_8;
  const leading = digits / TEN_TO_16;
  const first = ZERO + (leading as u8);
  const values = inline.always(sixteenDigits(head - leading * TEN_TO_8, digits - head * TEN_TO_8));
  // The digits after the first, and how many of them remain without the trailing zeros.
  const rest = v128.or(values, every(ZERO));
  const kept = 32 - clz(nonZeros(values));

  if (exponent >= 0 && exponent < precision) {
    store<u8>(out, first);
    v128.store(out, rest, 1);
    store<u8>(out + exponent, DOT, 1);
    v128.store(
      out + exponent,
      i8x16.swizzle(rest, v128.load(exponent, DROPPING)),
      2,
    );
    return out + select(kept + 2, exponent + 1, kept > exponent);
  }
  if (exponent < 0 && exponent >= LOWEST_POSITIONAL) {
    store<u64>(out, ZERO_POINT_ZEROS);
    out += 1 - exponent;
    store<u8>(out, first);
    v128.store(out, rest, 1);
    return out + 1 + kept;
  }
  store<u8>(out, first);
  store<u8>(out, DOT, 1);
  v128.store(out, rest, 2);
  out += kept == 0 ? 1 : kept + 2;
  store<u8>(out, LOWER_E);
  store<u8>(out, exponent < 0 ? MINUS : PLUS, 1);
  store<u8>(out, ZERO + abs(exponent) / 10, 2);
  store<u8>(out, ZERO + abs(exponent) % 10, 3);
  return out + 4;
}

/** Between these, the first 17 digits are a 128-bit product shifted right by less than 64. */
const LOWEST_SCALED: f64 = 1e-11;
const HIGHEST_SCALED: f64 = 4503599627370496;
const ONE_HALF: u64 = 0x8000000000000000;

/** C's %g with a precision from 1 to 17. Returns 0 for a value that is left to JavaScript. */
export function printGeneral(value: f64, precision: i32, out: usize): usize {
  store<u8>(out, MINUS);
  out += (reinterpret<u64>(value) >> 63) as usize;
  const magnitude = abs(value);
  if (magnitude == floor(magnitude) && magnitude < decade(precision)) {
    return printUnsigned(magnitude as i64, out);
  }
  if (!(magnitude > LOWEST_SCALED && magnitude < HIGHEST_SCALED)) return 0;

  const bits = reinterpret<u64>(magnitude);
  // 1233 / 4096 is log10(2), which gives the decimal exponent or one less.
  let exponent = ((scaleOf(bits) + FRACTION_BITS) * 1233) >> 12;
  exponent += (magnitude >= decade(exponent + 1)) as i32;

  const decimals = ALL_DIGITS - 1 - exponent;
  const shift = -scaleOf(bits) - decimals;
  const low = significandOf(bits) * powerOfFive(decimals);
  const high = multiplyHigh(significandOf(bits), powerOfFive(decimals));
  // A shift by 64 would do nothing, so these go in two steps.
  let digits = ((high << 1) << (63 - shift)) | (low >> shift);
  const fraction = (low << 1) << (63 - shift);

  // Both ways round to the nearest, and a tie to the even.
  if (precision == ALL_DIGITS) {
    digits += ((fraction | (digits & 1)) > ONE_HALF) as u64;
  } else {
    const unit = powerOfTen(ALL_DIGITS - precision);
    const units = digits / unit;
    const breaksTie = (units & 1) | ((fraction != 0) as u64);
    digits = (units + ((digits - units * unit + breaksTie > unit >> 1) as u64)) * unit;
  }
  if (digits == TEN_TO_16 * 10) {
    digits = TEN_TO_16;
    exponent++;
  }
  return inline.always(layOut(digits, exponent, precision, out));
}

/** C's %.17g for zero and magnitudes from 1e-11 to 1e17. Returns 0 for any other value. */
export function printDouble(value: f64, out: usize): usize {
  return inline.always(printGeneral(value, ALL_DIGITS, out));
}
