/** The two ends of a range of files, as `ess stream` and `ess query` take them. */
import { usageError } from "../messages/mod.ts";
import { DAY, dayNumber, daysInMonth, HOUR, MINUTE } from "../values/dates.ts";
import type { Stamp } from "./_dating.ts";

const MOMENT =
  /^(\d{4})(?:[-/]?(\d\d?)(?:[-/]?(\d\d?)(?:[-T ]?(\d\d?)(?:[-:]?(\d\d)(?:[-:]?(\d\d))?)?)?)?)?$/;

/** The first and the last second of the year, month, day, hour, minute or second in `text`. */
function periodOf(text: string): [number, number] {
  const given = text.trim().match(MOMENT)?.slice(1).filter(Boolean).map(Number) ?? [];
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = given;
  const isValid = given.length > 0 && month >= 1 && month <= 12 && day >= 1 &&
    day <= daysInMonth(year, month) && hour < 24 && minute < 60 && second < 60;
  if (!isValid) {
    throw usageError(`"${text}" is not a date; write 2014-09-30, "2014-09-30 23:59" or '*'`);
  }
  const start = dayNumber(year, month, day) * DAY + hour * HOUR + minute * MINUTE + second;
  const yearDays = dayNumber(year + 1, 1, 1) - dayNumber(year, 1, 1);
  const lengths = [yearDays * DAY, daysInMonth(year, month) * DAY, DAY, HOUR, MINUTE, 1];
  return [start, start + lengths[given.length - 1] - 1];
}

function numberOf(text: string): [bigint, bigint] {
  if (/^\d+$/.test(text)) return [BigInt(text), BigInt(text)];
  throw usageError(`"${text}" is not a number, and this category's files have numbers, not dates`);
}

/** A test for the stamps from the start of `from` to the end of `to`. `*` is an open end. */
export function rangeTest(from: string, to: string, isNumber: boolean): (stamp: Stamp) => boolean {
  const endsOf = isNumber ? numberOf : periodOf;
  const first = from === "*" ? -Infinity : endsOf(from)[0];
  const last = to === "*" ? Infinity : endsOf(to)[1];
  if (first > last) {
    throw usageError(`the range ends at ${to}, before its start ${from}; swap them`);
  }
  return (stamp) => stamp >= first && stamp <= last;
}
