/**
 * Readers for the parts of a date that are not plain numbers. Each puts its value in `parts` and
 * returns the end of its text. `at` may lie past `end`.
 */
import {
  bytes,
  COLON,
  DOT,
  isDigit,
  isLetter,
  LOWER,
  LOWER_A,
  LOWER_M,
  LOWER_P,
  LOWER_Z,
  MINUS,
  PLUS,
  SPACE,
  ZERO,
} from "../../memory/mod.ts";
import { HOUR, MINUTE, MONTH_NAMES } from "./calendar.ts";
import { Part } from "./parse_format.ts";

/** What a reader returns when the text does not fit. */
export const MISMATCH = -1;

/** Each month's three letters in lower case, as one number. */
const MONTH_KEYS = Int32Array.from(
  MONTH_NAMES,
  (name) => LOWER[name.charCodeAt(0)] << 16 | name.charCodeAt(1) << 8 | name.charCodeAt(2),
);

export function readMonthName(at: number, end: number, parts: Int32Array): number {
  if (at + 3 > end) return MISMATCH;
  const key = LOWER[bytes[at]] << 16 | LOWER[bytes[at + 1]] << 8 | LOWER[bytes[at + 2]];
  for (let index = 0; index < MONTH_KEYS.length; index++) {
    if (MONTH_KEYS[index] !== key) continue;
    parts[Part.month] = index + 1;
    return at + 3;
  }
  return MISMATCH;
}

/** Like `readMonthName`, but takes the rest of the name too if that is there. */
export function readFullMonthName(at: number, end: number, parts: Int32Array): number {
  const short = readMonthName(at, end, parts);
  if (short === MISMATCH || !isLetter(bytes[short])) return short;
  const name = MONTH_NAMES[parts[Part.month] - 1];
  for (let index = short - at; index < name.length; index++) {
    if (at + index >= end || LOWER[bytes[at + index]] !== name.charCodeAt(index)) return short;
  }
  return at + name.length;
}

/** Reads an optional dot with any number of digits, and keeps the first `digits` of them. */
export function readFraction(digits: number, at: number, end: number, parts: Int32Array): number {
  let value = 0;
  let missing = digits;
  if (at + 1 < end && bytes[at] === DOT && isDigit(bytes[at + 1])) {
    for (at++; at < end && isDigit(bytes[at]); at++) {
      if (missing-- > 0) value = value * 10 + bytes[at] - ZERO;
    }
  }
  for (; missing > 0; missing--) value *= 10;
  parts[Part.fraction] = value;
  return at;
}

export function readHalfOfDay(at: number, end: number, parts: Int32Array): number {
  if (at + 2 > end || LOWER[bytes[at + 1]] !== LOWER_M) return MISMATCH;
  const letter = LOWER[bytes[at]];
  parts[Part.halfOfDay] = letter === LOWER_P ? 12 : 0;
  return letter === LOWER_A || letter === LOWER_P ? at + 2 : MISMATCH;
}

/**
 * Reads `Z`, `+HH`, `+HHMM` or `+HH:MM` in the date at `start`. `HHMM` may go without its sign only
 * as a word of its own: otherwise a dot too many in the format would swallow a minus, and one too
 * few would take a fraction for the offset.
 */
export function readOffset(start: number, at: number, end: number, parts: Int32Array): number {
  if (at >= end) return MISMATCH;
  const isUnsigned = (at === start || bytes[at - 1] === SPACE) &&
    twoDigits(at, end) !== MISMATCH && twoDigits(at + 2, end) !== MISMATCH;
  const sign = isUnsigned ? PLUS : bytes[at++];
  if (LOWER[sign] === LOWER_Z) {
    parts[Part.offset] = 0;
    return at;
  }
  const hours = twoDigits(at, end);
  if ((sign !== PLUS && sign !== MINUS) || hours === MISMATCH || hours > 24) return MISMATCH;
  at += 2;
  let minutes = 0;
  const minutesAt = bytes[at] === COLON ? at + 1 : at;
  if (minutesAt < end && isDigit(bytes[minutesAt])) {
    minutes = twoDigits(minutesAt, end);
    if (minutes === MISMATCH || minutes > 59) return MISMATCH;
    at = minutesAt + 2;
  }
  const size = hours * HOUR + minutes * MINUTE;
  parts[Part.offset] = sign === MINUS ? 0 - size : size;
  return at;
}

function twoDigits(at: number, end: number): number {
  if (at + 2 > end || !isDigit(bytes[at]) || !isDigit(bytes[at + 1])) return MISMATCH;
  return (bytes[at] - ZERO) * 10 + bytes[at + 1] - ZERO;
}
