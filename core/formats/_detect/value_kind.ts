/** What the text of a cell could be read as, and which column type holds a mix of such cells. */
import {
  allocate,
  bytes,
  COLON,
  DOT,
  findByte,
  isDigit,
  Kind,
  LOWER,
  LOWER_E,
  LOWER_I,
  LOWER_N,
  MINUS,
  PLUS,
  ZERO,
} from "../../memory/mod.ts";
import {
  type ColumnType,
  IPV6_SIZE,
  LONGEST_ADDRESS,
  parseAddress,
  parseDouble,
  parseInteger,
  RANGE,
} from "../../values/mod.ts";

export { Kind };
export const KIND_COUNT = Object.keys(Kind).length;

/** The significant digits that it takes to print any double. */
const DOUBLE_DIGITS = 17;
/** An integer of this many digits is always exact as a double. */
const SAFE_DIGITS = 15;
/** A plus sign before this many digits makes a telephone number. */
const TELEPHONE_DIGITS = 7;
const SMALLEST_NORMAL = 2 ** -1022;

const addressRoom = allocate(IPV6_SIZE).start;

function integerKind(magnitude: number, start: number, end: number): Kind {
  const isNegative = bytes[start] === MINUS;
  if (magnitude <= Number.MAX_SAFE_INTEGER) {
    if (isNegative) return magnitude <= 2 ** 31 ? Kind.negative31 : Kind.negative53;
    if (magnitude < 2 ** 31) return Kind.unsigned31;
    return magnitude < 2 ** 32 ? Kind.unsigned32 : Kind.unsigned53;
  }
  const value = parseInteger(start, end);
  if (value === undefined) return Kind.string;
  if (isNegative) return Kind.negative63;
  return value <= RANGE.LS.max ? Kind.unsigned63 : Kind.unsigned64;
}

function addressKind(start: number, end: number): Kind {
  if (end - start > LONGEST_ADDRESS || parseAddress(start, end, addressRoom) < 0) {
    return Kind.string;
  }
  for (let at = start; at < end - 2; at++) {
    if (bytes[at] === DOT && bytes[at + 1] === ZERO && isDigit(bytes[at + 2])) return Kind.string;
  }
  return Kind.address;
}

/** The kind of text that is no number in digits. */
function wordKind(start: number, first: number, end: number): Kind {
  const letter = LOWER[bytes[first]];
  if (letter === LOWER_I || letter === LOWER_N) {
    const mayBeFloat = end - first === 3 || end - first === "infinity".length;
    const second = LOWER[bytes[first + 1]];
    const isSpelled = mayBeFloat && (second === LOWER_N || LOWER[bytes[first + 2]] === LOWER_N);
    return isSpelled && parseDouble(start, end) !== undefined ? Kind.float : Kind.string;
  }
  // The first group of an IPv6 address has at most four digits.
  const groupEnd = Math.min(start + 5, end);
  return findByte(COLON, start, groupEnd) < groupEnd ? addressKind(start, end) : Kind.string;
}

/** The digits of a mantissa, without its point and the zeros at either end. */
function significantDigits(start: number, end: number): number {
  while (start < end && bytes[start] <= ZERO) start++;
  while (start < end && bytes[end - 1] <= ZERO) end--;
  return end - start - Number(findByte(DOT, start, end) < end);
}

/** The kind of text whose leading digits, from `first` to `at`, are followed by something. */
function fractionKind(start: number, first: number, at: number, end: number): Kind {
  const wholeDigits = at - first;
  const hasPoint = bytes[at] === DOT;
  if (hasPoint) { do at++; while (at < end && isDigit(bytes[at])); }
  const digits = at - first - Number(hasPoint);
  if (digits === 0) return wordKind(start, first, end);
  const hasExponent = at < end && LOWER[bytes[at]] === LOWER_E;
  if (at < end && !hasExponent) {
    return bytes[at] === DOT && hasPoint && !hasLeadingZero(first, end)
      ? addressKind(start, end)
      : wordKind(start, first, end);
  }
  const value = hasExponent ? parseDouble(start, end) : 1;
  if (value === undefined) return wordKind(start, first, end);
  if (hasLeadingZero(first, end) || wholeDigits > SAFE_DIGITS) return Kind.string;
  if (digits <= DOUBLE_DIGITS && !hasExponent) return Kind.float;
  const significant = significantDigits(first, at);
  const isInRange = Number.isFinite(value) &&
    (Math.abs(value) >= SMALLEST_NORMAL || significant === 0);
  return significant <= DOUBLE_DIGITS && isInRange ? Kind.float : Kind.string;
}

function hasLeadingZero(first: number, end: number): boolean {
  return bytes[first] === ZERO && first + 1 < end && isDigit(bytes[first + 1]);
}

/** The kind of a heap string. A type that `typeOfKinds` gives for it reads it without loss. */
export function kindOf(start: number, end: number): Kind {
  if (start === end) return Kind.blank;
  const sign = bytes[start];
  const first = sign === MINUS || sign === PLUS ? start + 1 : start;
  if (first === end) return sign === MINUS ? Kind.blank : Kind.string;
  let at = first;
  let magnitude = 0;
  for (; at < end && isDigit(bytes[at]); at++) magnitude = magnitude * 10 + (bytes[at] - ZERO);
  if (at < end) return fractionKind(start, first, at, end);
  const isCode = hasLeadingZero(first, end) || (sign === PLUS && end - first >= TELEPHONE_DIGITS);
  return isCode ? Kind.string : integerKind(magnitude, start, end);
}

const { unsigned31, unsigned32, unsigned53, unsigned63, negative31, negative53 } = Kind;

/** The kinds that each type holds besides blanks, from the narrowest type to the widest. */
export const KINDS_HELD: Readonly<Record<Exclude<ColumnType, "S">, readonly Kind[]>> = {
  I: [unsigned31, unsigned32],
  IS: [unsigned31, negative31],
  L: [unsigned31, unsigned32, unsigned53, unsigned63, Kind.unsigned64],
  LS: [unsigned31, unsigned32, unsigned53, unsigned63, negative31, negative53, Kind.negative63],
  F: [unsigned31, unsigned32, unsigned53, negative31, negative53, Kind.float],
  IP: [Kind.address],
};

const NARROW_TYPES = ["I", "IS", "L", "LS", "F", "IP"] as const;
const WIDE_TYPES = ["LS", "L", "F", "IP"] as const;

export interface TypeRule {
  /** Whether to leave room for values not yet seen, by taking LS for integers where it will do. */
  readonly wide?: boolean;
  /** The share of the values, from 0 to 1, that may be left out of the type. */
  readonly tolerance?: number;
}

/** The type for a column with `counts[kind]` cells of each kind. One of only blanks is a string. */
export function typeOfKinds(counts: ArrayLike<number>, rule: TypeRule = {}): ColumnType {
  const sum = (kinds: readonly Kind[]) =>
    kinds.reduce<number>((all, kind) => all + counts[kind], 0);
  const total = sum(Object.values(Kind)) - counts[Kind.blank];
  const types = rule.wide ? WIDE_TYPES : NARROW_TYPES;
  const held = types.map((type) => sum(KINDS_HELD[type]));
  const most = Math.max(...held);
  const isEnough = most > total - most && total - most <= total * (rule.tolerance ?? 0);
  return isEnough ? types[held.indexOf(most)] : "S";
}
