// Classifies the usual cells. core/formats/_detect/value_kind.ts has the full rules, and does the rest.
import { CASE_BIT, COLON, DOT, LOWER_A, LOWER_E, LOWER_F, MINUS, PLUS, ZERO } from "./ascii";
import { readIpv4 } from "./convert";
import { digitValues, readDecimal, UNREAD } from "./digits";
import { classify } from "./host";
import { readScaled } from "./read_double";
import { every } from "./vectors";

/** Integers are told apart by sign and by the bits that they need. A double holds 53. */
export const enum Kind {
  /** Empty, or a lone `-`. Every type takes it. */
  blank,
  unsigned31,
  unsigned32,
  unsigned53,
  unsigned63,
  unsigned64,
  negative31,
  negative53,
  negative63,
  float,
  address,
  /** Anything else, and whatever would lose something as a number: 007, +14155550100. */
  string,
}

/** Added to a kind whose value has no place in a range: `nan`, say, or an IPv6 address. */
export const KEYLESS: u32 = 16;

/**
 * Where the last value's key is left. Keys of one kind compare as unsigned integers: an integer's is
 * its magnitude, an address's its number, and a float's its bits, turned so that they are in order.
 */
export const KEY = memory.data(8, 8);

const THREE_LOWER_CASE_BITS: u32 = 0x202020;
const INF: u32 = 0x666e69;
const NAN: u32 = 0x6e616e;
const SIGN_BIT: u64 = 1 << 63;
const LONGEST_INTEGER: u32 = 19;
const SAFE_DIGITS: u32 = 15;
const DOUBLE_DIGITS: u32 = 17;

function equalBits(text: v128, byte: u8): u32 {
  return i8x16.bitmask(i8x16.eq(text, every(byte)));
}

function digitBits(text: v128): u32 {
  return i8x16.bitmask(i8x16.le_u(digitValues(text), every(9)));
}

/** Whether text starts with a zero that another digit follows. */
function hasLeadingZero(start: usize, length: u32): bool {
  return load<u8>(start) == ZERO && length > 1 && u32(load<u8>(start, 1)) - ZERO <= 9;
}

/** Whether text that has no blank at either end is surely a string. False where that is unclear. */
export function isString(start: usize, length: u32): bool {
  const text = v128.load(start);
  const head: u32 = (1 << min(length, 16)) - 1;
  const lower = v128.or(text, every(CASE_BIT));
  const signed = u32(load<u8>(start) == MINUS) | u32(load<u8>(start) == PLUS);
  const word = (load<u32>(start + signed) & 0xffffff) | THREE_LOWER_CASE_BITS;
  if (word == INF || word == NAN) return false;
  if ((i8x16.bitmask(i8x16.gt_u(lower, every(LOWER_F))) & head) != 0) return true;

  const dots = equalBits(text, DOT) & head;
  const colons = equalBits(text, COLON) & head;
  const others = head & ~(digitBits(text) | dots | colons);
  if (colons != 0) {
    const hex = i8x16.bitmask(i8x16.ge_u(lower, every(LOWER_A)));
    const isTime = length <= 16 && popcnt(colons) < 6 && (colons & (colons >> 1)) == 0;
    return isTime || (others & ~hex) != 0;
  }
  const marks = equalBits(lower, LOWER_E) & ~1;
  const signs = (equalBits(text, MINUS) | equalBits(text, PLUS)) & (marks + marks + 1);
  const isVersion = popcnt(dots) == 2 && length <= 16;
  return (others & ~(marks | signs)) != 0 || isVersion || hasLeadingZero(start, length);
}

export function isNegative(start: usize): u32 {
  return u32(load<u8>(start) == MINUS);
}

/** The key of a plain integer, or UNREAD. */
export function integerKey(start: usize, length: u32): u64 {
  const negative = isNegative(start);
  if (length <= negative || length > LONGEST_INTEGER) return UNREAD;
  if (hasLeadingZero(start + negative, length - negative)) return UNREAD;
  return inline.always(readDecimal(start + negative, length - negative));
}

export function integerKind(magnitude: u64, negative: u32): u32 {
  const beyondDouble = u32(magnitude >= 1 << 53);
  if (negative) return Kind.negative31 + u32(magnitude > 1 << 31) + beyondDouble;
  return Kind.unsigned31 + u32(magnitude >= 1 << 31) + u32(magnitude >= 1 << 32) + beyondDouble +
    u32(magnitude >> 63);
}

/** The key of digits with a point among them, or UNREAD. */
export function floatKey(start: usize, length: u32): u64 {
  const negative = isNegative(start);
  const first = start + negative;
  const count = length - negative;
  const point = ctz(equalBits(v128.load(first), DOT));
  const significant = count - 1 - u32(load<u8>(first) == ZERO);
  if (point >= count || point > SAFE_DIGITS || significant > DOUBLE_DIGITS) return UNREAD;
  const magnitude = inline.always(readScaled(first, count, 0));
  if (isNaN(magnitude) || hasLeadingZero(first, count)) return UNREAD;
  return (reinterpret<u64>(magnitude) | SIGN_BIT) ^ (0 - u64(negative));
}

/** The key of an IPv4 address with no leading zeros, or UNREAD. */
export function addressKey(start: usize, length: u32): u64 {
  const address = inline.always(readIpv4(start, length));
  const text = v128.load(start);
  const digits = digitBits(text) & ((1 << length) - 1);
  const leadingZeros = equalBits(text, ZERO) & ~(digits << 1) & (digits >> 1);
  return address < 0 || leadingZeros != 0 ? UNREAD : u64(bswap<u32>(u32(address)));
}

function keep(key: u64): bool {
  store<u64>(KEY, key);
  return key != UNREAD;
}

/** The kind of text that has no blank at either end. */
export function kindOf(start: usize, length: u32): u32 {
  if (length <= isNegative(start)) return Kind.blank | KEYLESS;
  if (isString(start, length)) return Kind.string | KEYLESS;
  if (keep(integerKey(start, length))) return integerKind(load<u64>(KEY), isNegative(start));
  if (keep(floatKey(start, length))) return Kind.float;
  if (keep(addressKey(start, length))) return Kind.address;
  return classify(start, start + length, KEY);
}
