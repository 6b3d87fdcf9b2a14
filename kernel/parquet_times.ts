// Prints Parquet's dates, times and timestamps as ISO 8601 text.
import { COLON, DOT, MINUS, SPACE, ZERO } from "./ascii";
import { setSlice } from "./batch";
import { printUnsigned } from "./print";

const enum TimeKind {
  Date,
  Time,
  Timestamp,
  /** A timestamp in UTC. */
  Instant,
  /** The cell points to the nanoseconds of the day, and then the Julian day. */
  Int96,
}

const MILLION: i64 = 1000000;
const BILLION: i64 = 1000000000;
const DAY: i64 = 86400;
const JULIAN_DAY_OF_1970: i64 = 2440588;
/** The days in 400 years, and from 0000-03-01 to 1970-01-01. */
const ERA: i64 = 146097;
const DAYS_TO_1970: i64 = 719468;
/** The bytes of "+00:00" and of "infinity". */
const UTC_OFFSET: u64 = 0x30303a30302b;
const INFINITY: u64 = 0x7974696e69666e69;

function floorDivide(value: i64, divisor: i64): i64 {
  return value / divisor - i64(value % divisor < 0);
}

function printTwo(value: u32, out: usize): usize {
  store<u8>(out, ZERO + value / 10);
  store<u8>(out, ZERO + value % 10, 1);
  return out + 2;
}

function printAfter(mark: u8, value: u32, out: usize): usize {
  store<u8>(out, mark);
  return printTwo(value, out + 1);
}

/** Howard Hinnant's `civil_from_days`, whose years start in March. */
function printDate(days: i64, out: usize): usize {
  const era = floorDivide(days + DAYS_TO_1970, ERA);
  const dayOfEra = u32(days + DAYS_TO_1970 - era * ERA);
  const yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36524 - dayOfEra / 146096) / 365;
  const dayOfYear = dayOfEra - (365 * yearOfEra + yearOfEra / 4 - yearOfEra / 100);
  const month = (5 * dayOfYear + 2) / 153;
  const signedYear = era * 400 + yearOfEra + i64(month >= 10);
  if (signedYear < 0) store<u8>(out++, MINUS);
  const year = u32(abs(signedYear));
  if (year > 9999) out = printUnsigned(year, out);
  else out = printTwo(year % 100, printTwo(year / 100, out));
  out = printAfter(MINUS, month < 10 ? month + 3 : month - 9, out);
  return printAfter(MINUS, dayOfYear - (153 * month + 2) / 5 + 1, out);
}

/** The fraction has no zeros at its end, so equal times have the same text in any unit. */
function printClock(nanoseconds: u64, out: usize): usize {
  const seconds = u32(nanoseconds / BILLION);
  out = printTwo(seconds / 3600, out);
  out = printAfter(COLON, seconds % 60, printAfter(COLON, seconds / 60 % 60, out));
  let fraction = u32(nanoseconds % BILLION);
  if (fraction > 0) store<u8>(out++, DOT);
  for (; fraction > 0; fraction = fraction % 100000000 * 10) {
    store<u8>(out++, ZERO + fraction / 100000000);
  }
  return out;
}

function printTimestamp(days: i64, units: i64, perSecond: i64, out: usize): usize {
  const perDay = perSecond * DAY;
  const moreDays = floorDivide(units, perDay);
  out = printDate(days + moreDays, out);
  store<u8>(out, SPACE);
  return printClock((units - moreDays * perDay) * (BILLION / perSecond), out + 1);
}

/** Spark lets its microseconds wrap as it writes far dates, and they wrap back here. */
function printInt96(at: usize, out: usize): usize {
  const nanoseconds = load<i64>(at);
  const microseconds = (load<i32>(at, 8) - JULIAN_DAY_OF_1970) * DAY * MILLION + nanoseconds / 1000;
  const rest = microseconds % (DAY * MILLION) * 1000 + nanoseconds % 1000;
  return printTimestamp(microseconds / (DAY * MILLION), rest, BILLION, out);
}

function printTime(kind: u32, value: i64, perSecond: i64, out: usize): usize {
  if (kind == TimeKind.Int96) return printInt96(usize(value), out);
  if (kind == TimeKind.Time) return printClock(value * (BILLION / perSecond), out);
  // DuckDB and PostgreSQL store their infinite dates as the largest values.
  if (abs(value) == (kind == TimeKind.Date ? i64(i32.MAX_VALUE) : i64.MAX_VALUE)) {
    if (value < 0) store<u8>(out++, MINUS);
    store<u64>(out, INFINITY);
    return out + 8;
  }
  if (kind == TimeKind.Date) return printDate(value, out);
  out = printTimestamp(0, value, perSecond, out);
  store<u64>(out, UTC_OFFSET);
  return kind == TimeKind.Instant ? out + 6 : out;
}

/** Turns cells into their text at `out`, and returns its end, or 0 if a time is not within a day. */
export function printTimes(
  kind: u32,
  perSecond: u32,
  cell: usize,
  stride: usize,
  count: u32,
  out: usize,
): usize {
  for (; count > 0; count--, cell += stride) {
    const value = load<i64>(cell);
    if (kind == TimeKind.Time && u64(value) > u64(DAY * perSecond)) return 0;
    const end = printTime(kind, value, perSecond, out);
    setSlice(cell, out, end);
    out = end;
  }
  return out;
}
