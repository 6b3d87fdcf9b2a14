/** The time of a record, from the ways in which logs write it. */
import {
  bytes,
  COLON,
  copyText,
  give,
  isDigit,
  scratch,
  type SharedArena,
  SPACE,
  view,
} from "../memory/mod.ts";
import { RecordError } from "../messages/mod.ts";
import {
  compileDatePrinter,
  localZone,
  LONGEST_DATE,
  remembering,
  standardDateParser,
  type Zone,
} from "../values/dates.ts";
import { parseDouble } from "../values/mod.ts";
import { rememberingHour } from "./_web_time.ts";

/** In seconds this is the year 5138, and in milliseconds 1973. */
const LEAST_IN_SMALLER_UNIT = 1e11;
const LARGEST_NANOSECONDS = 1e20;
/** A time since 1973 has this many digits, and no date begins with so many. */
const LEAST_DIGITS = 9;
const REMEDY = "compute the time with -eval and DateToTime(Date, Format)";

/** Whole seconds, from seconds, milliseconds, microseconds or nanoseconds since 1970. */
export function seconds(time: number): number {
  let value = Number(time);
  if (!(Math.abs(value) < LARGEST_NANOSECONDS)) throw new RecordError(`${time} is not a time`);
  while (Math.abs(value) >= LEAST_IN_SMALLER_UNIT) value /= 1000;
  return Math.floor(value);
}

function startsAsNumber(start: number, end: number): boolean {
  let at = start;
  while (at < end && isDigit(bytes[at])) at++;
  return at - start >= LEAST_DIGITS;
}

export function timeReader(zone: Zone): (start: number, end: number) => number {
  const parse = standardDateParser(zone, REMEDY);
  return rememberingHour(remembering((start, end) => {
    const number = startsAsNumber(start, end) ? parseDouble(start, end) : undefined;
    return number === undefined ? parse(start, end) : seconds(number);
  }));
}

/** Reads a date and a time of day. A time that has its own date stands alone. */
export function dateAndTimeReader(
  zone: Zone,
): (date: number, dateEnd: number, time: number, timeEnd: number) => number {
  const read = timeReader(zone);
  return (date, dateEnd, time, timeEnd) => {
    if (timeEnd - time <= 1) return read(date, dateEnd);
    if (bytes[time + 2] !== COLON) return read(time, timeEnd);
    const start = scratch.reserve(dateEnd - date + 1 + timeEnd - time);
    const gap = copyText(date, dateEnd, start);
    bytes[gap] = SPACE;
    return read(start, copyText(time, timeEnd, gap + 1));
  };
}

/** Since this time, in 1973, every zone has been whole minutes away from UTC. */
const WHOLE_MINUTES_SINCE = 1e8;

/** Prints times in the local zone, in a format without seconds. A record with no time, which is 0, gets no text. */
export function timePrinter(format: string, arena: () => SharedArena): (time: number) => number {
  const print = compileDatePrinter(new TextEncoder().encode(format), localZone());
  const last = { minute: -1, length: 0 };
  const text = new DataView(new ArrayBuffer(2 * LONGEST_DATE));
  return (time) => {
    if (time === 0) return give(0, 0);
    const room = arena();
    const start = room.reserve(2 * LONGEST_DATE);
    const minute = time < WHOLE_MINUTES_SINCE ? NaN : Math.floor(time / 60);
    if (minute === last.minute) {
      for (let at = 0; at < last.length; at += 4) {
        view.setInt32(start + at, text.getInt32(at, true), true);
      }
    } else {
      last.length = print(time, start) - start;
      last.minute = minute;
      for (let at = 0; at < last.length; at += 4) {
        text.setInt32(at, view.getInt32(start + at, true), true);
      }
    }
    room.top = start + last.length;
    return give(start, room.top);
  };
}
