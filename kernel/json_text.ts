// The strings, numbers and words of JSON. Each function returns the address after what it has
// passed over, or 0 once it has noted a fault.
//
// None of them is told where the text ends. They run on into whatever follows it on the heap, at
// most to a zero byte, and the caller takes a result or a fault past the end for "incomplete".
import {
  BACKSLASH,
  CARRIAGE_RETURN,
  CASE_BIT,
  DOT,
  LINE_FEED,
  LOWER_A,
  LOWER_B,
  LOWER_E,
  LOWER_F,
  LOWER_N,
  LOWER_R,
  LOWER_T,
  LOWER_U,
  MINUS,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
  TAB,
  ZERO,
} from "./ascii";
import { every } from "./vectors";

/** What should have stood at a fault. Only TypeScript reports those from `More` on. */
export const enum Expected {
  Value,
  Key,
  Colon,
  ObjectEnd,
  ArrayEnd,
  StringEnd,
  Escape,
  Digit,
  LessDepth,
  More,
  Record,
  Object,
  Array,
}

let faultAddress: usize = 0;
let faultKind = Expected.Value;
/** The address of the last backslash seen. */
let lastEscape: usize = 0;

export function fail(at: usize, expected: Expected): usize {
  faultAddress = at;
  faultKind = expected;
  return 0;
}

export function jsonFaultAddress(): usize {
  return faultAddress;
}

export function jsonFaultKind(): i32 {
  return faultKind;
}

/** Whether the string just passed over may hold an escape. */
export function mayHaveEscape(start: usize, end: usize): bool {
  return lastEscape - start < end - start;
}

export function isSpace(byte: u32): bool {
  return byte == SPACE || byte == LINE_FEED || byte == CARRIAGE_RETURN || byte == TAB;
}

export function skipSpace(at: usize): usize {
  while (load<u8>(at) <= SPACE && isSpace(load<u8>(at))) at++;
  return at;
}

/** The number that four hexadecimal digits give, or less than 0: -1 less the index of a bad one. */
function readCodeUnit(at: usize): i32 {
  let unit = 0;
  for (let index = 0; index < 4; index++) {
    const byte: u32 = load<u8>(at + index);
    const letter = (byte | CASE_BIT) - LOWER_A;
    if (byte - ZERO > 9 && letter > 5) return -1 - index;
    unit = (unit << 4) | (byte - ZERO <= 9 ? byte - ZERO : letter + 10);
  }
  return unit;
}

/** The byte that a backslash and this letter stand for, or 0. */
function escapedByte(letter: u8): u8 {
  if (letter == QUOTE || letter == BACKSLASH || letter == SLASH) return letter;
  if (letter == LOWER_N) return LINE_FEED;
  if (letter == LOWER_T) return TAB;
  if (letter == LOWER_R) return CARRIAGE_RETURN;
  if (letter == LOWER_B) return 0x08;
  return letter == LOWER_F ? 0x0c : 0;
}

function skipEscape(at: usize): usize {
  if (load<u8>(at) != BACKSLASH) return fail(at, Expected.StringEnd);
  lastEscape = at;
  if (escapedByte(load<u8>(at, 1)) != 0) return at + 2;
  if (load<u8>(at, 1) != LOWER_U) return fail(at + 1, Expected.Escape);
  const unit = readCodeUnit(at + 2);
  return unit >= 0 ? at + 6 : fail(at + 1 - unit, Expected.Escape);
}

/** A bit for each of the 16 bytes that is a quote, a backslash or a control character. */
function stringStops(at: usize): i32 {
  const text = v128.load(at);
  // Flipping bit 1 moves the quote next to the control characters, and keeps those together.
  const low = i8x16.le_u(v128.xor(text, every(2)), every(SPACE));
  return i8x16.bitmask(v128.or(low, i8x16.eq(text, every(BACKSLASH))));
}

function skipLongString(at: usize): usize {
  while (at != 0) {
    const stops = inline.always(stringStops(at));
    at += ctz(stops | 0x10000);
    if (stops == 0) continue;
    if (load<u8>(at) == QUOTE) return at + 1;
    at = skipEscape(at);
  }
  return 0;
}

/** `at` is after the opening quote. */
export function skipString(at: usize): usize {
  at += ctz(inline.always(stringStops(at)) | 0x10000);
  return load<u8>(at) == QUOTE ? at + 1 : skipLongString(at);
}

function skipDigits(at: usize): usize {
  if (u32(load<u8>(at)) - ZERO > 9) return fail(at, Expected.Digit);
  let count: i32;
  do {
    const values = i8x16.sub(v128.load(at), every(ZERO));
    count = ctz(~i8x16.bitmask(i8x16.le_u(values, every(9))));
    at += count;
  } while (count == 16);
  return at;
}

export function startsNumber(byte: u32): bool {
  return byte - ZERO <= 9 || byte == MINUS;
}

export function skipNumber(at: usize): usize {
  if (load<u8>(at) == MINUS) at++;
  at = load<u8>(at) == ZERO ? at + 1 : inline.always(skipDigits(at));
  if (at != 0 && load<u8>(at) == DOT) at = inline.always(skipDigits(at + 1));
  if (at == 0 || (load<u8>(at) | CASE_BIT) != LOWER_E) return at;
  const sign = load<u8>(at, 1);
  return skipDigits(at + (sign == PLUS || sign == MINUS ? 2 : 1));
}

/** The letters of each word, the first of them in the lowest byte. */
const TRUE: u64 = 0x65757274;
const FALSE: u64 = 0x65736c6166;
const NULL: u64 = 0x6c6c756e;

export function isTrue(first: u32): bool {
  return first == LOWER_T;
}

export function isFalse(first: u32): bool {
  return first == LOWER_F;
}

export function isNull(first: u32): bool {
  return first == LOWER_N;
}

/** Passes over `true`, `false` or `null`. */
export function skipWord(at: usize): usize {
  const first = load<u8>(at);
  const word = isTrue(first) ? TRUE : isFalse(first) ? FALSE : NULL;
  const length: usize = isFalse(first) ? 5 : 4;
  const same = usize(ctz(load<u64>(at) ^ word) >> 3);
  return same >= length ? at + length : fail(at + same, Expected.Value);
}

const HIGH_SURROGATE = 0xd800;
const LOW_SURROGATE = 0xdc00;
const REPLACEMENT_CHARACTER = 0xfffd;

function putUtf8(code: i32, out: usize): usize {
  const following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const lead = following == 0 ? 0 : 0xff80 >> following;
  store<u8>(out++, lead | (code >> (6 * following)));
  for (let shift = 6 * (following - 1); shift >= 0; shift -= 6) {
    store<u8>(out++, 0x80 | ((code >> shift) & 0x3f));
  }
  return out;
}

/** Writes the inside of a valid string at `out` with its escapes undone, and returns the end. */
export function unescapeJson(at: usize, end: usize, out: usize): usize {
  while (at < end) {
    if (load<u8>(at) != BACKSLASH) {
      store<u8>(out++, load<u8>(at++));
    } else if (load<u8>(at, 1) != LOWER_U) {
      store<u8>(out++, escapedByte(load<u8>(at, 1)));
      at += 2;
    } else {
      let code = readCodeUnit(at + 2);
      at += 6;
      const hasNext = load<u8>(at) == BACKSLASH && load<u8>(at, 1) == LOWER_U;
      const next = hasNext ? readCodeUnit(at + 2) : 0;
      if ((code & ~0x3ff) == HIGH_SURROGATE && (next & ~0x3ff) == LOW_SURROGATE) {
        code = 0x10000 + ((code - HIGH_SURROGATE) << 10) + next - LOW_SURROGATE;
        at += 6;
      }
      out = putUtf8((code & ~0x7ff) == HIGH_SURROGATE ? REPLACEMENT_CHARACTER : code, out);
    }
  }
  return out;
}
