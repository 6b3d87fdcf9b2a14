/** Numbers the days, the weeks from Monday, or the months of the calendar. Those of 1970-01-01 are 0. */
import { CalendarDate, DAY, dayNumber } from "./calendar.ts";
import type { Zone } from "./zone.ts";

export type CalendarUnit = "day" | "week" | "month";

/** 1970-01-01 was this many days after a Monday. */
const EPOCH_WEEKDAY = 3;
const EPOCH_YEAR = 1970;

export class PeriodCounter {
  /** A time up to which the period that was last given surely lasts. */
  steadyUntil = -Infinity;
  private readonly date = new CalendarDate();
  /** The zone's offset is known to hold from `from` up to `until`. */
  private offset = 0;
  private from = Infinity;
  until = -Infinity;

  constructor(private readonly unit: CalendarUnit, private readonly zone: Zone) {}

  /** The seconds in each period while the offset holds. Months differ. */
  get length(): number | undefined {
    return { day: DAY, week: 7 * DAY, month: undefined }[this.unit];
  }

  /** When a day or a week starts, by the offset of the time that was last given. */
  startOf(period: number): number {
    return (this.unit === "day" ? period : period * 7 - EPOCH_WEEKDAY) * DAY - this.offset;
  }

  periodOf(time: number): number {
    if (time < this.from || time >= this.until) this.findOffset(time);
    const day = Math.floor((time + this.offset) / DAY);
    this.steadyUntil = Math.min((day + 1) * DAY - this.offset, this.until);
    if (this.unit === "day") return day;
    if (this.unit === "week") return Math.floor((day + EPOCH_WEEKDAY) / 7);
    this.date.moveTo(day);
    return (this.date.year - EPOCH_YEAR) * 12 + this.date.month - 1;
  }

  private findOffset(time: number): void {
    const { offset, until } = this.zone.periodAt(time);
    [this.offset, this.from, this.until] = [offset, time, until];
  }
}

/** The first day of a period, as `2015-05-17`, or for a month as `2015-05`. */
export function periodText(unit: CalendarUnit, period: number): string {
  const date = new CalendarDate();
  const years = Math.floor(period / 12);
  if (unit === "month") date.moveTo(dayNumber(EPOCH_YEAR + years, period - years * 12 + 1, 1));
  else date.moveTo(unit === "day" ? period : period * 7 - EPOCH_WEEKDAY);
  const parts = [date.year, date.month, ...unit === "month" ? [] : [date.day]];
  return parts.map((part) => String(part).padStart(2, "0")).join("-");
}
