// Reading runs of digits, 16 at a time and with no branch on their number.
import { CASE_BIT, LOWER_A, ZERO } from "./ascii";
import { every } from "./vectors";

/** What a reader gives for text that it leaves to JavaScript. */
export const UNREAD: u64 = u64.MAX_VALUE;

/** Sixteen lane numbers that select a zero, and then the lanes in order. */
// deno-fmt-ignore
const LANES = memory.data<i8>([
  -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
]);

/** The swizzle that moves the first `count` lanes to the end, with zeros before them. */
export function alignRight(count: usize): v128 {
  return v128.load(count, LANES);
}

/** The bytes as the values of digits. Any other byte becomes more than 9. */
export function digitValues(text: v128): v128 {
  return i8x16.sub(text, every(ZERO));
}

/** Zero in each lane that holds a digit's value. */
export function nonDigitLanes(values: v128): v128 {
  return i8x16.sub_sat_u(values, every(9));
}

export function allDigits(values: v128): bool {
  return !v128.any_true(nonDigitLanes(values));
}

/** Multiplying by 10 * 256 + 1 adds ten times the first byte to the second. */
const TENS = memory.data<i16>([2561, 2561, 2561, 2561, 2561, 2561, 2561, 2561], 16);
const HUNDREDS = memory.data<i16>([100, 1, 100, 1, 100, 1, 100, 1], 16);
const TEN_THOUSANDS = memory.data<i16>([10000, 1, 10000, 1, 10000, 1, 10000, 1], 16);

/** Each group of four digit values as one 32-bit number. */
export function joinFours(values: v128): v128 {
  const twos = i16x8.shr_u(i16x8.mul(values, v128.load(TENS)), 8);
  return i32x4.dot_i16x8_s(twos, v128.load(HUNDREDS));
}

/** Two vectors of digit values as four 32-bit numbers of eight digits. */
export function joinEights(first: v128, second: v128): v128 {
  const fours = i16x8.narrow_i32x4_u(
    inline.always(joinFours(first)),
    inline.always(joinFours(second)),
  );
  return i32x4.dot_i16x8_s(fours, v128.load(TEN_THOUSANDS));
}

const HUNDRED_MILLIONS = memory.data<u32>([100000000, 100000000, 0, 0], 16);

/** Two vectors of digit values as two 64-bit numbers. */
export function joinSixteens(first: v128, second: v128): v128 {
  const eights = inline.always(joinEights(first, second));
  const highs = i32x4.shuffle(eights, eights, 0, 2, 0, 2);
  const scaled = i64x2.extmul_low_i32x4_u(highs, v128.load(HUNDRED_MILLIONS));
  return i64x2.add(scaled, i64x2.shr_u(eights, 32));
}

/** The number whose first eight digits are in the low word, and last eight in the high word. */
function joinWords(words: u64): u64 {
  return (words & 0xffffffff) * 100000000 + (words >> 32);
}

/** Sixteen digit values as one number. */
export function joinSixteen(values: v128): u64 {
  return joinWords(i64x2.extract_lane(inline.always(joinEights(values, values)), 0));
}

/** The digit values of up to 16 bytes, with zeros before them. */
export function loadDigits(start: usize, count: usize): v128 {
  return i8x16.swizzle(digitValues(v128.load(start)), alignRight(count));
}

/** The value of up to 16 decimal digits, or UNREAD. No digits are zero. */
export function readSixteen(start: usize, count: usize): u64 {
  const values = loadDigits(start, count);
  return allDigits(values) ? inline.always(joinSixteen(values)) : UNREAD;
}

const TEN_TO_16: u64 = 10000000000000000;

function readLongDecimal(start: usize, count: usize): u64 {
  if (count > 32) return UNREAD;
  const high = inline.always(readSixteen(start, count - 16));
  const low = inline.always(readSixteen(start + count - 16, 16));
  if (high > UNREAD / TEN_TO_16 || low == UNREAD) return UNREAD;
  const value = high * TEN_TO_16 + low;
  return value < low ? UNREAD : value;
}

/** The value of `count` decimal digits, or UNREAD. No digits are zero. */
export function readDecimal(start: usize, count: usize): u64 {
  return count <= 16 ? inline.always(readSixteen(start, count)) : readLongDecimal(start, count);
}

const HEX_PREFIX: u16 = 0x7830;
const UPPER_HEX_PREFIX: u16 = 0x5830;

/** The value of up to 16 hexadecimal digits after an optional 0x, or UNREAD. */
export function readHexadecimal(start: usize, count: usize): u64 {
  const head = load<u16>(start);
  if (count > 2 && (head == HEX_PREFIX || head == UPPER_HEX_PREFIX)) {
    start += 2;
    count -= 2;
  }
  if (count > 16) return UNREAD;
  const text = v128.load(start);
  const digits = digitValues(text);
  const letters = i8x16.sub(v128.or(text, every(CASE_BIT)), every(LOWER_A));
  const unaligned = v128.bitselect(
    digits,
    i8x16.add_sat_u(letters, every(10)),
    i8x16.le_u(digits, every(9)),
  );
  const values = i8x16.swizzle(unaligned, alignRight(count));
  if (v128.any_true(i8x16.sub_sat_u(values, every(15)))) return UNREAD;
  // Multiplying by 16 * 256 + 1 adds sixteen times the first byte to the second.
  const twos = i16x8.shr_u(i16x8.mul(values, i16x8.splat(4097)), 8);
  return bswap<u64>(i64x2.extract_lane(i8x16.narrow_i16x8_u(twos, twos), 0));
}
