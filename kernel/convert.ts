// Turning a column of text slices into cells, in place. Each function takes `count` cells that lie
// `stride` bytes apart, stops before one that it leaves to JavaScript, and returns how many it did.
import { DOT, MINUS } from "./ascii";
import { endOf, lengthOf, startOf } from "./batch";
import {
  allDigits,
  digitValues,
  joinEights,
  joinFours,
  joinSixteens,
  loadDigits,
  nonDigitLanes,
  readDecimal,
  readHexadecimal,
  UNREAD,
} from "./digits";
import { MISSING } from "./missing";
import { readDouble } from "./read_double";
import { every } from "./vectors";

/** Whether the field is empty or a lone minus sign, which both stand for zero or a missing value. */
function isAbsent(start: usize, end: usize): bool {
  return start == end || (start + 1 == end && load<u8>(start) == MINUS);
}

/** The usual integers, of up to 16 digits and no sign, share their vector work two at a time. */
function convertPairs(cell: usize, stride: usize, count: i32, limit: u64, shortest: usize): i32 {
  const spread: usize = 16 - shortest;
  const tooHigh = i64x2.splat(~limit);
  let row = 0;
  for (; row + 1 < count; row += 2, cell += 2 * stride) {
    const first = load<u64>(cell);
    const second = load<u64>(cell + stride);
    if (max(lengthOf(first) - shortest, lengthOf(second) - shortest) > spread) break;
    const firstDigits = loadDigits(startOf(first), lengthOf(first));
    const secondDigits = loadDigits(startOf(second), lengthOf(second));
    const values = inline.always(joinSixteens(firstDigits, secondDigits));
    const strays = nonDigitLanes(i8x16.max_u(firstDigits, secondDigits));
    if (v128.any_true(v128.or(strays, v128.and(values, tooHigh)))) break;
    v128.store64_lane(cell, values, 0);
    v128.store64_lane(cell + stride, values, 1);
  }
  return row;
}

export function convertIntegers(
  cell: usize,
  stride: usize,
  count: i32,
  bits: i32,
  signed: bool,
  hex: bool,
  nullable: bool,
): i32 {
  const highest = u64.MAX_VALUE >> (64 - bits + (signed as i32));
  // UNREAD must count as out of range, so the very highest L is left to JavaScript.
  const positiveLimit = min(highest, UNREAD - 1);
  const negativeLimit = signed ? highest + 1 : 0;
  let row = hex ? 0 : convertPairs(cell, stride, count, highest, nullable as usize);
  for (cell += row * stride; row < count; row++, cell += stride) {
    const slice = load<u64>(cell);
    const start = startOf(slice);
    const length = lengthOf(slice);
    const negative = ((load<u8>(start) == MINUS) as usize) & ((length != 0) as usize);
    const magnitude = hex
      ? readHexadecimal(start + negative, length - negative)
      : inline.always(readDecimal(start + negative, length - negative));
    if (magnitude > select(negativeLimit, positiveLimit, negative)) return row;
    const value = select(0 - magnitude, magnitude, negative);
    if (nullable && value == MISSING) return row;
    store<u64>(cell, select(MISSING, value, nullable && length == negative));
  }
  return count;
}

/** Eight zeros and eight ones: the word at `n` keeps the last `n` bytes of another. */
const KEEP_LAST = memory.data<u64>([0, 0xffffffffffffffff]);
const LEAST_DIVISORS = memory.data<u32>([0, 0, 1, 1], 16);

/** The words at two addresses. */
function loadPair(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** The usual decimals, of up to 8 bytes and no sign, go two at a time: one in each half of a vector. */
function convertDecimalPairs(cell: usize, stride: usize, count: i32): i32 {
  let row = 0;
  for (; row + 1 < count; row += 2, cell += 2 * stride) {
    const first = load<u64>(cell);
    const second = load<u64>(cell + stride);
    // An empty field may have the address 0, with no word before its end.
    if (((lengthOf(first) - 1) | (lengthOf(second) - 1)) >= 8) break;
    const inField = loadPair(KEEP_LAST + lengthOf(first), KEEP_LAST + lengthOf(second));
    const text = v128.and(loadPair(endOf(first) - 8, endOf(second) - 8), inField);
    const points = i8x16.eq(text, every(DOT));
    // With 1 for the point and 0 for each digit, the text reads as the power of ten to divide by.
    const unit = v128.and(points, i64x2.neg(points));
    const upToPoint = i64x2.add(i64x2.shl(unit, 8), i64x2.ne(unit, i64x2.splat(0)));
    const digits = v128.and(digitValues(text), inField);
    const values = v128.bitselect(i64x2.shl(digits, 8), digits, upToPoint);
    const lonePoints = i64x2.eq(points, inField);
    if (!allDigits(v128.or(values, lonePoints))) break;
    const numbers = i32x4.max_s(inline.always(joinEights(values, unit)), v128.load(LEAST_DIVISORS));
    const divisors = i64x2.shuffle(numbers, numbers, 1, 1);
    const quotients = f64x2.div(
      f64x2.convert_low_i32x4_s(numbers),
      f64x2.convert_low_i32x4_s(divisors),
    );
    v128.store64_lane(cell, quotients, 0);
    v128.store64_lane(cell + stride, quotients, 1);
  }
  return row;
}

export function convertDoubles(cell: usize, stride: usize, count: i32, nullable: bool): i32 {
  let row = convertDecimalPairs(cell, stride, count);
  for (cell += row * stride; row < count; row++, cell += stride) {
    const start = load<u32>(cell) as usize;
    const end = load<u32>(cell, 4) as usize;
    const value = inline.always(readDouble(start, end));
    if (!isNaN(value)) store<f64>(cell, value);
    else if (isAbsent(start, end)) store<u64>(cell, nullable ? MISSING : 0);
    else return row;
  }
  return count;
}

/** A bit for each of the 16 bytes that is not a digit. */
function nonDigits(text: v128): i32 {
  return i8x16.bitmask(i8x16.gt_u(digitValues(text), every(9)));
}

/** Like `convertDoubles`, but passes over digits with at most one point without converting them. */
export function checkDoubles(cell: usize, stride: usize, count: i32): i32 {
  for (let row = 0; row < count; row++, cell += stride) {
    const slice = load<u64>(cell);
    const start = startOf(slice);
    const length = lengthOf(slice) as u32;
    const text = v128.load(start);
    const others = nonDigits(text) | (nonDigits(v128.load(start, 16)) << 16);
    const points = i8x16.bitmask(i8x16.eq(text, every(DOT)));
    // A leading minus sign and a point are allowed, as long as a digit is left.
    const allowed = (points & -points) | ((i8x16.extract_lane_u(text, 0) == MINUS) as i32);
    const field = (1 << length) - 1;
    if (length < 32 && (others & ~allowed & field) == 0 && (~others & field) != 0) continue;
    if (convertDoubles(cell, stride, 1, false) == 0) return row;
  }
  return count;
}

const LONGEST_IPV4: u32 = 15;
const EACH_BYTE: u32 = 0x01010101;
const STEPS_BACK = memory.data<u8>([4, 3, 2, 1, 4, 3, 2, 1, 4, 3, 2, 1, 4, 3, 2, 1], 16);

/** Each byte of `word` four times over. */
function spread(word: u32): v128 {
  const lanes = i32x4.splat(word);
  return i8x16.shuffle(lanes, lanes, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3);
}

/** The four bytes of a dotted IPv4 address in memory order, or -1. */
export function readIpv4(start: usize, length: u32): i64 {
  if (length > LONGEST_IPV4) return -1;
  const text = v128.load(start);
  const dots = i8x16.bitmask(i8x16.eq(text, every(DOT))) & ((1 << length) - 1);
  if (popcnt(dots) != 3) return -1;
  // The four parts are worked on together, one in each byte of a word.
  const ends: u32 = ctz(dots) | (ctz(dots & (dots - 1)) << 8) | ((31 - clz(dots)) << 16) |
    (length << 24);
  const starts = (ends + EACH_BYTE) << 8;
  const lengths = ends - starts;
  if (((lengths | (lengths - EACH_BYTE)) & ~(3 * EACH_BYTE)) != 0) return -1;
  // Each part's digits go to the end of a group of four lanes, with zeros before them.
  const back = v128.load(STEPS_BACK);
  const lanes = v128.or(i8x16.sub(spread(ends), back), i8x16.gt_s(back, spread(lengths)));
  const values = i8x16.swizzle(digitValues(text), lanes);
  const parts = joinFours(values);
  if (!allDigits(values) || v128.any_true(i32x4.shr_u(parts, 8))) return -1;
  const packed = i8x16.shuffle(parts, parts, 0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12);
  return i32x4.extract_lane(packed, 0) as u32 as i64;
}

/** Each row has four bytes at `out` for its address. */
export function convertAddresses(cell: usize, stride: usize, count: i32, out: usize): i32 {
  for (let row = 0; row < count; row++, cell += stride, out += 4) {
    const start = load<u32>(cell);
    const end = load<u32>(cell, 4);
    const address = inline.always(readIpv4(start, end - start));
    if (address > 0) {
      store<u32>(out, address as u32);
      store<u64>(cell, (out as u64) | (((out + 4) as u64) << 32));
    } else if (address == 0 || isAbsent(start, end)) {
      store<u64>(cell, 0);
    } else {
      return row;
    }
  }
  return count;
}
