/** The Gregorian calendar, extended backwards. Days are numbered from 1970-01-01, which is 0. */
export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86400;

/** Two-digit years from this one on are in the 1900s, as in POSIX. */
export const PIVOT_YEAR = 69;

export const MONTH_NAMES = [
  "January",
  "February",
  "March",
  "April",
  "May",
  "June",
  "July",
  "August",
  "September",
  "October",
  "November",
  "December",
];
export const WEEKDAY_NAMES = [
  "Sunday",
  "Monday",
  "Tuesday",
  "Wednesday",
  "Thursday",
  "Friday",
  "Saturday",
];

const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
const MEAN_YEAR = 365.2425;
const THURSDAY = 4;

/** The calendar repeats every 400 years, so adding this changes nothing but the sign of a year. */
const WHOLE_CYCLES = 400_000;

/** A day as the calendar names it. */
export class CalendarDate {
  year = 1970;
  /** From 1 to 12. */
  month = 1;
  day = 1;
  /** From 0 for January 1. */
  dayOfYear = 0;
  /** From 0 for Sunday. */
  weekday = THURSDAY;
  private days = 0;

  moveTo(days: number): void {
    if (days === this.days) return;
    const year = yearOf(days);
    const dayOfYear = days - firstDayOf(year);
    // No month has 32 days, so this is the right month or the one before it.
    let month = (dayOfYear >> 5) + 1;
    if (month < 12 && dayOfYear >= daysBefore(year, month + 1)) month++;
    this.days = days;
    this.year = year;
    this.month = month;
    this.day = dayOfYear - daysBefore(year, month) + 1;
    this.dayOfYear = dayOfYear;
    this.weekday = weekdayOf(days);
  }

  /** The year of the ISO 8601 week, which is the year of that week's Thursday. */
  get isoYear(): number {
    return yearOf(this.thursday);
  }

  get isoWeek(): number {
    return Math.floor((this.thursday - firstDayOf(this.isoYear)) / 7) + 1;
  }

  get daysSinceMonday(): number {
    return (this.weekday + 6) % 7;
  }

  private get thursday(): number {
    return this.days - this.daysSinceMonday + 3;
  }
}

/** The remainder that is never negative. */
export function modulo(value: number, divisor: number): number {
  return (value % divisor + divisor) % divisor;
}

export function isLeapYear(year: number): boolean {
  return (year & 3) === 0 && (year % 100 !== 0 || (year & 15) === 0);
}

export function daysInMonth(year: number, month: number): number {
  return month === 2 && isLeapYear(year) ? 29 : MONTH_LENGTHS[month - 1];
}

export function dayNumber(year: number, month: number, day: number): number {
  return firstDayOf(year) + daysBefore(year, month) + day - 1;
}

export function yearOf(days: number): number {
  const guess = 1970 + Math.floor(days / MEAN_YEAR) | 0;
  if (days < firstDayOf(guess)) return guess - 1;
  return days < firstDayOf(guess + 1) ? guess : guess + 1;
}

/** From 0 for Sunday. */
export function weekdayOf(days: number): number {
  return modulo(days + THURSDAY, 7);
}

function daysBefore(year: number, month: number): number {
  return DAYS_BEFORE_MONTH[month - 1] + (month > 2 && isLeapYear(year) ? 1 : 0);
}

/** The leap years before `year`, counted from far in the past to keep the divisions positive. */
function leapYearsBefore(year: number): number {
  const years = year - 1 + WHOLE_CYCLES;
  const centuries = years / 100 | 0;
  return (years >> 2) - centuries + (centuries >> 2);
}

const LEAP_YEARS_BEFORE_1970 = leapYearsBefore(1970);

function firstDayOf(year: number): number {
  return (year - 1970) * 365 + leapYearsBefore(year) - LEAP_YEARS_BEFORE_1970;
}
