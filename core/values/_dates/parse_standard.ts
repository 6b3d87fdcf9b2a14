/** Reads the dates that need no format: ISO 8601, a web log's, RFC 2822, and syslog's. */
import {
  bytes,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DOT,
  isDigit,
  isLetter,
  LOWER,
  MINUS,
  OPEN_BRACKET,
  shown,
  SLASH,
  SPACE,
  textOf,
  ZERO,
} from "../../memory/mod.ts";
import { RecordError } from "../../messages/mod.ts";
import { DAY, dayNumber, daysInMonth, HOUR, MINUTE, WEEKDAY_NAMES, yearOf } from "./calendar.ts";
import { Part } from "./parse_format.ts";
import { MISMATCH, readFullMonthName, readOffset } from "./parse_readers.ts";
import type { Zone } from "./zone.ts";

const LOWER_T = 0x74;
const OPEN_PARENTHESIS = 0x28;
const END = -1;

/** The zone names of RFC 2822, in hours east of Greenwich. Others, such as IST, are ambiguous. */
const ZONE_HOURS = new Map(Object.entries({
  ...{ UT: 0, UTC: 0, GMT: 0 },
  ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
}));

const parts = new Int32Array(Object.keys(Part).length);

/** A part that does not fit is NaN, which then spreads to the result. */
export class StandardDateReader {
  /** The fraction of a second in the last date. */
  fraction = 0;
  private at = 0;
  private end = 0;
  private readonly now = Date.now() / 1000;

  /** `zone` applies to a date that names none. */
  constructor(private readonly zone: Zone) {}

  /** The whole seconds since 1970 of a heap string, or NaN if it is no such date. */
  read(start: number, end: number): number {
    const isBracketed = bytes[start] === OPEN_BRACKET && bytes[end - 1] === CLOSE_BRACKET;
    this.at = isBracketed ? start + 1 : start;
    this.end = isBracketed ? end - 1 : end;
    this.fraction = 0;
    this.skipSpaces();
    if (isLetter(this.next)) this.skipWeekday();
    if (isLetter(this.next)) return this.monthFirst();
    const first = this.at;
    const number = this.number(1, 4);
    return this.at - first === 4 ? this.yearFirst(number) : this.dayFirst(number);
  }

  private get next(): number {
    return this.at < this.end ? bytes[this.at] : END;
  }

  private take(byte: number): boolean {
    if (this.next !== byte) return false;
    this.at++;
    return true;
  }

  private skipSpaces(): void {
    while (this.take(SPACE));
  }

  private number(fewestDigits: number, mostDigits: number): number {
    const first = this.at;
    let value = 0;
    while (this.at - first < mostDigits && isDigit(this.next)) {
      value = value * 10 + bytes[this.at++] - ZERO;
    }
    return this.at - first < fewestDigits ? NaN : value;
  }

  private word(): string {
    const first = this.at;
    while (isLetter(this.next)) this.at++;
    return textOf(first, this.at);
  }

  private skipWeekday(): void {
    const first = this.at;
    if (!Number.isNaN(this.monthName())) return void (this.at = first);
    const word = this.word();
    if (word.length < 3 || !WEEKDAY_NAMES.some((name) => name.startsWith(word))) this.at = first;
    this.take(COMMA);
    this.skipSpaces();
  }

  private monthName(): number {
    const after = readFullMonthName(this.at, this.end, parts);
    if (after === MISMATCH) return NaN;
    this.at = after;
    return parts[Part.month];
  }

  /** `2024-03-03T10:00:00Z`, `2024/03/03 10:00` or `20240303T100000Z`. */
  private yearFirst(year: number): number {
    const separator = this.next;
    const isExtended = this.take(MINUS) || this.take(SLASH);
    const month = this.number(2, 2);
    if (separator === MINUS && this.next === END) return this.timeOf(year, month, 1, 0);
    const day = !isExtended || this.take(separator) ? this.number(2, 2) : NaN;
    const hasMark = LOWER[this.next] === LOWER_T;
    // Eight digits alone are as likely to be a number.
    if (!isExtended && !hasMark) return NaN;
    if (hasMark) this.at++;
    else this.skipSpaces();
    const clock = hasMark || isDigit(this.next) ? this.clock() : 0;
    return this.timeOf(year, month, day, clock, this.offset());
  }

  /** `03/Mar/2024:10:00:00 +0000` or `3 Mar 2024 10:00 GMT`. */
  private dayFirst(day: number): number {
    const separator = this.next;
    if (!this.take(SLASH) && !this.take(SPACE) && !this.take(MINUS)) return NaN;
    const month = this.monthName();
    if (!this.take(separator)) return NaN;
    const first = this.at;
    let year = this.number(2, 4);
    // RFC 2822 counts a short year from 1900, or from 2000 if it is under 50.
    if (this.at - first < 4) year += year < 50 ? 2000 : 1900;
    if (!this.take(COLON)) this.skipSpaces();
    const clock = isDigit(this.next) ? this.clock() : 0;
    return this.timeOf(year, month, day, clock, this.offset());
  }

  /** `Mar  3 10:00:00`, perhaps with a zone and a year after it. */
  private monthFirst(): number {
    const month = this.monthName();
    this.skipSpaces();
    const day = this.number(1, 2);
    if (!this.take(SPACE) || bytes[this.at + 2] !== COLON) return NaN;
    const clock = this.clock();
    const offset = this.offset();
    if (this.next !== END) return this.timeOf(this.number(4, 4), month, day, clock, offset);
    // A log is of the past, though its writer's clock may be in a zone that is ahead.
    const latest = this.now + DAY;
    const thisYear = yearOf(Math.floor(latest / DAY));
    for (let year = thisYear; year >= thisYear - 8; year--) {
      const time = this.timeOf(year, month, day, clock, offset);
      if (time <= latest) return time;
    }
    return NaN;
  }

  /** The seconds since midnight. */
  private clock(): number {
    const hour = this.number(2, 2);
    const minute = this.take(COLON) || isDigit(this.next) ? this.number(2, 2) : undefined;
    const second = this.take(COLON) || isDigit(this.next) ? this.number(2, 2) : undefined;
    if (second !== undefined && (this.take(DOT) || this.take(COMMA))) {
      for (let unit = 0.1; isDigit(this.next); unit /= 10) {
        this.fraction += (bytes[this.at++] - ZERO) * unit;
      }
    }
    const clock = hour * HOUR + (minute ?? 0) * MINUTE + (second ?? 0);
    return (minute ?? 0) < 60 && (second ?? 0) <= 60 && clock <= DAY ? clock : NaN;
  }

  /** The zone's seconds east of Greenwich, if one is named. */
  private offset(): number | undefined {
    this.skipSpaces();
    if (this.next === END || isDigit(this.next)) return undefined;
    let offset = NaN;
    const after = readOffset(-1, this.at, this.end, parts);
    if (after !== MISMATCH) {
      this.at = after;
      offset = parts[Part.offset];
    } else {
      offset = (ZONE_HOURS.get(this.word()) ?? NaN) * HOUR;
    }
    this.skipSpaces();
    // A comment or a name may repeat the zone: `+0100 (CET)`, `+0000 UTC`, `+01:00[Europe/Paris]`.
    if (this.next === OPEN_PARENTHESIS || this.next === OPEN_BRACKET) this.at = this.end;
    else if (isLetter(this.next)) this.word();
    return offset;
  }

  private timeOf(year: number, month: number, day: number, clock: number, offset?: number): number {
    const isDay = year >= 0 && day >= 1 && month >= 1 && month <= 12 &&
      day <= daysInMonth(year, month);
    if (!isDay || Number.isNaN(clock) || this.at < this.end) return NaN;
    const clockTime = dayNumber(year, month, day) * DAY + clock;
    return offset === undefined ? this.zone.timeOf(clockTime) : clockTime - offset;
  }
}

/** Like `compileDateParser` with no format. `remedy` ends the message about any other text. */
export function standardDateParser(
  zone: Zone,
  remedy: string,
): (start: number, end: number) => number {
  const reader = new StandardDateReader(zone);
  return (start, end) => {
    if (start === end || (end - start === 1 && bytes[start] === MINUS)) return 0;
    const time = reader.read(start, end);
    if (!Number.isNaN(time)) return time;
    throw new RecordError(
      `${
        shown(start, end)
      } is not a date as ISO 8601, RFC 2822, web logs or syslog write it; ${remedy}`,
    );
  };
}
