/** Reads dates from heap strings, for DateToTime and GmDateToTime. */
import { RecordError } from "../../cli/errors.ts";
import { COLON, DOT, isDigit, MINUS, PLUS, SPACE, ZERO } from "../../memory/ascii.ts";
import { bytes } from "../../memory/heap.ts";
import { LOWER, shown } from "../../memory/text.ts";
import type { Integer } from "../types.ts";
import { DAY, dayNumber, daysInMonth, HOUR, MINUTE, MONTH_NAMES } from "./calendar.ts";
import { Kind, Part, type Step, stepsOf } from "./parse_format.ts";
import type { Zone } from "./zone.ts";

const LOWER_A = 0x61;
const LOWER_M = 0x6d;
const LOWER_P = 0x70;
const LOWER_Z = 0x7a;

/** Two-digit years from this one on are in the 1900s. */
const PIVOT_YEAR = 69;

/** What a reader returns, in place of the end of what it read, when the text does not fit. */
const MISMATCH = -1;

/** Each month's three letters in lower case, as one number. */
const MONTH_KEYS = Int32Array.from(
  MONTH_NAMES,
  (name) => LOWER[name.charCodeAt(0)] << 16 | name.charCodeAt(1) << 8 | name.charCodeAt(2),
);

/**
 * Makes a function from a heap string to its UNIX time: in seconds, or in the fractions that `%S1`
 * to `%S9` ask for. `zone` applies where the format has no `%z`.
 */
export function compileDateParser(
  format: string,
  zone: Zone,
): (start: number, end: number) => Integer {
  const steps = stepsOf(format);
  const stepFor = (part: number) => steps.find((step) => step.part === part);
  const hasOffset = stepFor(Part.offset) !== undefined;
  const hasHalfOfDay = stepFor(Part.halfOfDay) !== undefined;
  const scale = 10 ** (stepFor(Part.fraction)?.digits ?? 0);
  // Every row sets the same parts, so the others keep these defaults.
  const parts = Int32Array.of(1970, 1, 1, 0, 0, 0, 0, 0, 0);

  function failure(start: number, end: number, cause: string): RecordError {
    return new RecordError(
      `date ${shown(start, end)} does not fit the format ${JSON.stringify(format)}: ${cause}`,
    );
  }

  return (start, end) => {
    if (start === end || (end - start === 1 && bytes[start] === MINUS)) return 0;
    let at = start;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      const from = at + step.skip;
      at = step.kind === Kind.number
        ? readNumber(step, from, end, parts)
        : read(step, from, end, parts);
      if (at === MISMATCH) {
        const place = from < end ? shown(from, end) : "the end";
        throw failure(start, end, `expected ${step.expected} at ${place}`);
      }
    }

    const year = parts[Part.year];
    const month = parts[Part.month];
    const day = parts[Part.day];
    if (day > daysInMonth(year, month)) {
      throw failure(start, end, `${MONTH_NAMES[month - 1]} ${year} has no day ${day}`);
    }
    let hour = parts[Part.hour];
    if (hasHalfOfDay) {
      if (hour > 12 && parts[Part.halfOfDay] === 0) {
        throw failure(start, end, `there is no hour ${hour} AM`);
      }
      hour = hour % 12 + parts[Part.halfOfDay];
    }
    const clockTime = dayNumber(year, month, day) * DAY + hour * HOUR +
      parts[Part.minute] * MINUTE + parts[Part.second];
    const time = hasOffset ? clockTime - parts[Part.offset] : zone.timeOf(clockTime);
    return scale === 1 ? time : scaled(time, scale, parts[Part.fraction]);
  };
}

/** `time * scale + fraction`, exactly. */
function scaled(time: number, scale: number, fraction: number): Integer {
  if ((Math.abs(time) + 1) * scale <= Number.MAX_SAFE_INTEGER) return time * scale + fraction;
  const exact = BigInt(time) * BigInt(scale) + BigInt(fraction);
  return Number.isSafeInteger(Number(exact)) ? Number(exact) : exact;
}

/** Reads one step's text into `parts` and returns its end. `at` may lie past `end`. */
function read(step: Step, at: number, end: number, parts: Int32Array): number {
  switch (step.kind) {
    case Kind.literal:
      return at < end && bytes[at] === step.least ? at + 1 : MISMATCH;
    case Kind.monthName:
      return readMonthName(at, end, parts);
    case Kind.offset:
      return readOffset(at, end, parts);
    case Kind.fraction:
      return readFraction(step.digits, at, end, parts);
    case Kind.halfOfDay:
      return readHalfOfDay(at, end, parts);
    case Kind.shortYear:
      at = readNumber(step, at, end, parts);
      parts[Part.year] += parts[Part.year] < PIVOT_YEAR ? 2000 : 1900;
      return at;
    default:
      return at <= end ? at : MISMATCH;
  }
}

/** Spaces may come first, as in syslog's `Jan  5`. */
function readNumber(step: Step, at: number, end: number, parts: Int32Array): number {
  while (at < end && bytes[at] === SPACE) at++;
  const first = at;
  const limit = Math.min(end, at + step.digits);
  let value = 0;
  for (; at < limit && isDigit(bytes[at]); at++) value = value * 10 + bytes[at] - ZERO;
  parts[step.part] = value;
  return at > first && value >= step.least && value <= step.most ? at : MISMATCH;
}

function readMonthName(at: number, end: number, parts: Int32Array): number {
  if (at + 3 > end) return MISMATCH;
  const key = LOWER[bytes[at]] << 16 | LOWER[bytes[at + 1]] << 8 | LOWER[bytes[at + 2]];
  for (let index = 0; index < MONTH_KEYS.length; index++) {
    if (MONTH_KEYS[index] !== key) continue;
    parts[Part.month] = index + 1;
    return at + 3;
  }
  return MISMATCH;
}

/** Reads an optional dot with any number of digits, and keeps the first `digits` of them. */
function readFraction(digits: number, at: number, end: number, parts: Int32Array): number {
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

function readHalfOfDay(at: number, end: number, parts: Int32Array): number {
  if (at + 2 > end || LOWER[bytes[at + 1]] !== LOWER_M) return MISMATCH;
  const letter = LOWER[bytes[at]];
  parts[Part.halfOfDay] = letter === LOWER_P ? 12 : 0;
  return letter === LOWER_A || letter === LOWER_P ? at + 2 : MISMATCH;
}

/**
 * Reads `Z`, `+HH`, `+HHMM` or `+HH:MM`. The sign is required: otherwise a dot too many in the
 * format would swallow a minus, and one too few would take a fraction for the offset.
 */
function readOffset(at: number, end: number, parts: Int32Array): number {
  if (at >= end) return MISMATCH;
  const sign = bytes[at++];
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
