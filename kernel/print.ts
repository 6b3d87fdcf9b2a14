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

/** The four digits of each number below 10,000, one to a byte, in memory order. */
const FOURS = memory.data(10000 * 4, 4);
for (let value: u32 = 0; value < 10000; value++) {
  store<u32>(value * 4, (load<u32>(value / 10 * 4, FOURS) >> 8) | (value % 10 << 24), FOURS);
}

/** The eight digits of a value below 10^8. Looking them up takes half as long as computing them. */
function eightDigits(value: u64): u64 {
  const high = u32((value * 109951163) >> 40);
  const low = u32(value) - high * 10000;
  return u64(load<u32>(high * 4, FOURS)) | (u64(load<u32>(low * 4, FOURS)) << 32);
}

/** The lanes in order, and then sixteen that select a zero: the vector at `n` drops the first `n`. */
// deno-fmt-ignore
const DROPPING = memory.data<i8>([
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
  -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,
]);

/** Prints a value below 10^8. */
function printShort(value: u64, out: usize): usize {
  const digits = inline.always(eightDigits(value));
  // The last digit stays even if it is a zero.
  const skipped = ctz(digits | ((1 as u64) << 56)) & 56;
  store<u64>(out, (digits | EIGHT_ZEROS) >> skipped);
  return out + 8 - ((skipped >> 3) as usize);
}

function printEight(value: u64, out: usize): usize {
  store<u64>(out, inline.always(eightDigits(value)) | EIGHT_ZEROS);
  return out + 8;
}

/** Prints a value of 10^8 or more. */
function printLong(value: u64, out: usize): usize {
  const high = value / TEN_TO_8;
  if (high < TEN_TO_8) out = inline.always(printShort(high, out));
  else out = printEight(high % TEN_TO_8, printShort(high / TEN_TO_8, out));
  return inline.always(printEight(value - high * TEN_TO_8, out));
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
  const middle = inline.always(eightDigits(head - leading * TEN_TO_8));
  const last = inline.always(eightDigits(digits - head * TEN_TO_8));
  // The digits after the first, and how many of them remain without the trailing zeros.
  const rest = v128.or(i64x2.replace_lane(i64x2.splat(middle), 1, last), every(ZERO));
  const kept = 16 - i32((clz(last) + select(clz(middle), 0, last == 0)) >> 3);

  if (u32(exponent) < u32(precision)) {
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

/** The bits of two doubles. Between them, 17 digits are a 128-bit product shifted by less than 64. */
const LOWEST_SCALED: u64 = reinterpret<u64>(1e-11) + 1;
const HIGHEST_SCALED: u64 = reinterpret<u64>(4503599627370496.0);
const ONE_HALF: u64 = 0x8000000000000000;

/** The power of ten of a magnitude's first digit. */
function exponentOf(magnitude: f64): i32 {
  // 1233 / 4096 is log10(2), which gives the decimal exponent or one less.
  const least = ((scaleOf(reinterpret<u64>(magnitude)) + FRACTION_BITS) * 1233) >> 12;
  return least + i32(magnitude >= decade(least + 1));
}

/** The first 17 digits of a magnitude, rounded to `precision` of them. They may round up to 10^17. */
function roundedDigits(magnitude: f64, exponent: i32, precision: i32): u64 {
  const bits = reinterpret<u64>(magnitude);
  const decimals = ALL_DIGITS - 1 - exponent;
  const shift = -scaleOf(bits) - decimals;
  const low = significandOf(bits) * powerOfFive(decimals);
  const high = inline.always(multiplyHigh(significandOf(bits), powerOfFive(decimals)));
  // A shift by 64 would do nothing, so these go in two steps.
  const digits = ((high << 1) << (63 - shift)) | (low >> shift);
  const fraction = (low << 1) << (63 - shift);

  // Both ways round to the nearest, and a tie to the even.
  if (precision == ALL_DIGITS) return digits + u64((fraction | (digits & 1)) > ONE_HALF);
  const unit = powerOfTen(ALL_DIGITS - precision);
  const units = digits / unit;
  const breaksTie = (units & 1) | u64(fraction != 0);
  return (units + u64(digits - units * unit + breaksTie > unit >> 1)) * unit;
}

/** `printGeneral` for the magnitudes that can be scaled. Returns 0 for the others. */
function printScaled(value: f64, precision: i32, out: usize): usize {
  const magnitude = abs(value);
  if (reinterpret<u64>(magnitude) - LOWEST_SCALED >= HIGHEST_SCALED - LOWEST_SCALED) return 0;
  let exponent = inline.always(exponentOf(magnitude));
  let digits = inline.always(roundedDigits(magnitude, exponent, precision));
  if (digits == TEN_TO_16 * 10) {
    digits = TEN_TO_16;
    exponent++;
  }
  return inline.always(layOut(digits, exponent, precision, printSign(value, out)));
}

function printSign(value: f64, out: usize): usize {
  store<u8>(out, MINUS);
  return out + usize(reinterpret<u64>(value) >> 63);
}

/** C's %g with a precision from 1 to 17. Returns 0 for a value that is left to JavaScript. */
export function printGeneral(value: f64, precision: i32, out: usize): usize {
  const magnitude = abs(value);
  if (magnitude == floor(magnitude) && magnitude < decade(precision)) {
    return printUnsigned(magnitude as i64, printSign(value, out));
  }
  return inline.always(printScaled(value, precision, out));
}

/** C's %.17g for zero and magnitudes from 1e-11 to 1e17. Returns 0 for any other value. */
export function printDouble(value: f64, out: usize): usize {
  return inline.always(printGeneral(value, ALL_DIGITS, out));
}
