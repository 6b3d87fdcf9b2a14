// Printing numbers and addresses. Each function returns the end of its text, and may overwrite up
// to 32 bytes past it.
import { DOT, LOWER_E, MINUS, PLUS, ZERO } from "./ascii";
import { decade, FRACTION_BITS, powerOfFive, powerOfTen, scaleOf, significandOf } from "./powers";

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

/** Prints a value below 10^8. */
function printShort(value: u64, out: usize): usize {
  const digits = inline.always(eightDigits(value));
  // The last digit stays even if it is a zero.
  const skipped = ctz(digits | ((1 as u64) << 56)) & 56;
  store<u64>(out, (digits | EIGHT_ZEROS) >> skipped);
  return out + 8 - ((skipped >> 3) as usize);
}

/** Prints a value below 10^8 with its leading zeros. */
function printEight(value: u64, out: usize): usize {
  store<u64>(out, inline.always(eightDigits(value)) | EIGHT_ZEROS);
  return out + 8;
}

export function printUnsigned(value: u64, out: usize): usize {
  if (value < TEN_TO_8) return inline.always(printShort(value, out));
  const high = value / TEN_TO_8;
  if (high < TEN_TO_8) {
    out = inline.always(printShort(high, out));
  } else {
    out = printEight(high % TEN_TO_8, printShort(high / TEN_TO_8, out));
  }
  return inline.always(printEight(value - high * TEN_TO_8, out));
}

export function printSigned(value: i64, out: usize): usize {
  store<u8>(out, MINUS);
  return printUnsigned(abs(value), out + ((value < 0) as usize));
}

/** Prints a byte in decimal, and a dot. */
function printOctet(value: u32, out: usize): usize {
  const hundreds = (value * 41) >> 12;
  const tens = (value * 205) >> 11;
  const digits = hundreds | ((tens - hundreds * 10) << 8) | ((value - tens * 10) << 16);
  const skipped = ctz(digits | (1 << 16)) & 24;
  store<u32>(out, (digits | 0x303030 | ((DOT as u32) << 24)) >> skipped);
  return out + 4 - (skipped >> 3);
}

/** Prints the four bytes at `address`. */
export function printIpv4(address: usize, out: usize): usize {
  const octets = load<u32>(address);
  out = inline.always(printOctet(octets & 0xff, out));
  out = inline.always(printOctet((octets >> 8) & 0xff, out));
  out = inline.always(printOctet((octets >> 16) & 0xff, out));
  return inline.always(printOctet(octets >> 24, out)) - 1;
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
  const values = i64x2(
    inline.always(eightDigits(head - leading * TEN_TO_8)),
    inline.always(eightDigits(digits - head * TEN_TO_8)),
  );
  // The digits after the first, and how many of them remain without the trailing zeros.
  const rest = v128.or(values, i8x16.splat(ZERO));
  const kept = 32 - clz(i8x16.bitmask(i8x16.gt_s(values, i8x16.splat(0))));

  if (exponent >= 0 && exponent < precision) {
    const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    store<u8>(out, first);
    v128.store(out, rest, 1);
    store<u8>(out + exponent, DOT, 1);
    v128.store(
      out + exponent,
      i8x16.swizzle(rest, i8x16.add(lanes, i8x16.splat(exponent as i8))),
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
  return printGeneral(value, ALL_DIGITS, out);
}
