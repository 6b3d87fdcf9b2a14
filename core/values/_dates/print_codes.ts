/** What each strftime code stands for in the C locale. */
import { CalendarDate, DAY, HOUR, MINUTE, modulo, MONTH_NAMES, WEEKDAY_NAMES } from "./calendar.ts";
import type { Zone } from "./zone.ts";

/** A time as a zone's calendar and clocks show it. */
export class Moment extends CalendarDate {
  time = 0;
  hour = 0;
  minute = 0;
  second = 0;
  offset = 0;
  abbreviation = "";

  set(time: number, zone: Zone): void {
    const { offset, abbreviation } = zone.periodAt(time);
    const days = Math.floor((time + offset) / DAY) | 0;
    const seconds = time + offset - days * DAY | 0;
    this.moveTo(days);
    this.time = time;
    this.hour = seconds / HOUR | 0;
    this.minute = seconds % HOUR / MINUTE | 0;
    this.second = seconds % MINUTE;
    this.offset = offset;
    this.abbreviation = abbreviation;
  }
}

export interface NumberCode {
  readonly value: (moment: Moment) => number;
  /** The width and the padding flag that hold unless the format gives its own. */
  readonly width: number;
  readonly padding: "0" | "_";
}

function number(width: number, padding: "0" | "_", value: NumberCode["value"]): NumberCode {
  return { value, width, padding };
}

export const NUMBER_CODES: Record<string, NumberCode | undefined> = {
  C: number(1, "0", (moment) => Math.floor(moment.year / 100)),
  d: number(2, "0", (moment) => moment.day),
  e: number(2, "_", (moment) => moment.day),
  G: number(1, "0", (moment) => moment.isoYear),
  g: number(2, "0", (moment) => modulo(moment.isoYear, 100)),
  H: number(2, "0", (moment) => moment.hour),
  I: number(2, "0", (moment) => moment.hour % 12 || 12),
  j: number(3, "0", (moment) => moment.dayOfYear + 1),
  k: number(2, "_", (moment) => moment.hour),
  l: number(2, "_", (moment) => moment.hour % 12 || 12),
  M: number(2, "0", (moment) => moment.minute),
  m: number(2, "0", (moment) => moment.month),
  S: number(2, "0", (moment) => moment.second),
  s: number(1, "_", (moment) => moment.time),
  U: number(2, "0", (moment) => Math.floor((moment.dayOfYear + 7 - moment.weekday) / 7)),
  u: number(1, "0", (moment) => moment.daysSinceMonday + 1),
  V: number(2, "0", (moment) => moment.isoWeek),
  W: number(2, "0", (moment) => Math.floor((moment.dayOfYear + 7 - moment.daysSinceMonday) / 7)),
  w: number(1, "0", (moment) => moment.weekday),
  Y: number(1, "0", (moment) => moment.year),
  y: number(2, "0", (moment) => modulo(moment.year, 100)),
};

const SHORT_MONTHS = MONTH_NAMES.map((name) => name.slice(0, 3));
const SHORT_WEEKDAYS = WEEKDAY_NAMES.map((name) => name.slice(0, 3));

export const WORD_CODES: Record<string, ((moment: Moment) => string) | undefined> = {
  A: (moment) => WEEKDAY_NAMES[moment.weekday],
  a: (moment) => SHORT_WEEKDAYS[moment.weekday],
  B: (moment) => MONTH_NAMES[moment.month - 1],
  b: (moment) => SHORT_MONTHS[moment.month - 1],
  h: (moment) => SHORT_MONTHS[moment.month - 1],
  n: () => "\n",
  P: (moment) => moment.hour < 12 ? "am" : "pm",
  p: (moment) => moment.hour < 12 ? "AM" : "PM",
  t: () => "\t",
  Z: (moment) => moment.abbreviation,
  "%": () => "%",
};

/** The codes that are short for a format. */
export const COMPOSITE_CODES: Record<string, string | undefined> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  R: "%H:%M",
  r: "%I:%M:%S %p",
  T: "%H:%M:%S",
  X: "%H:%M:%S",
  x: "%m/%d/%y",
};

/** The codes that each modifier may come before. In the C locale it changes nothing. */
export const MODIFIED_CODES: Record<string, string> = {
  E: "CcnPpRrsTtuXxYyZz%",
  O: "BbCdeGgHhIjklMmnPpRrSsTtUuVWwyZz%",
};
