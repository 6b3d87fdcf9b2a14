/** Zones written as POSIX rules, such as `JST-9` and `CET-1CEST,M3.5.0,M10.5.0/3`. */
import {
  DAY,
  dayNumber,
  daysInMonth,
  HOUR,
  isLeapYear,
  MINUTE,
  modulo,
  weekdayOf,
  yearOf,
} from "./calendar.ts";
import { fixedRules, type ZoneRules } from "./period.ts";

const NAME = "([A-Za-z]{3,}|<[A-Za-z0-9+-]{3,}>)";
const SPAN = String.raw`([+-]?\d{1,3}(?::[0-5]?\d){0,2})`;
const CHANGE = String.raw`(J?\d{1,3}|M(?:0?[1-9]|1[0-2])\.[1-5]\.[0-6])(?:/${SPAN})?`;
const RULE = new RegExp(`^${NAME}${SPAN}(?:${NAME}${SPAN}?(?:,${CHANGE},${CHANGE})?)?$`);

const LARGEST_OFFSET = 25 * HOUR;
/** March 1, as `Jn` counts days: from 1, and never February 29. */
const JULIAN_MARCH = 60;

/** The rules that `text` spells, if it is well formed. */
export function posixRules(text: string): ZoneRules | undefined {
  const match = RULE.exec(text);
  if (match === null) return undefined;
  const [standardName, standardSpan, summerName, summerSpan] = match.slice(1);
  // Summer time without dates follows the United States.
  const [startDay = "M3.2.0", startTime = "2", endDay = "M11.1.0", endTime = "2"] = match.slice(5);

  // POSIX counts offsets westwards.
  const standard = 0 - secondsIn(standardSpan);
  const summer = summerSpan === undefined ? standard + HOUR : 0 - secondsIn(summerSpan);
  if (Math.max(Math.abs(standard), Math.abs(summer)) > LARGEST_OFFSET) return undefined;
  if (summerName === undefined) return fixedRules(standard, unquoted(standardName));

  const changesIn = (year: number) => [
    {
      at: dayIn(year, startDay) * DAY + secondsIn(startTime) - standard,
      offset: summer,
      name: summerName,
    },
    {
      at: dayIn(year, endDay) * DAY + secondsIn(endTime) - summer,
      offset: standard,
      name: standardName,
    },
  ];
  return (time) => {
    // A change can fall a week outside its own year, hence two years on each side.
    const year = yearOf(Math.floor(time / DAY));
    const changes = [year - 2, year - 1, year, year + 1, year + 2].flatMap(changesIn);
    changes.sort((first, second) => first.at - second.at);
    const next = changes.findIndex((change) => change.at > time);
    const { offset, name } = changes[next - 1];
    return { offset, abbreviation: unquoted(name), until: changes[next].at };
  };
}

function unquoted(name: string): string {
  return name.startsWith("<") ? name.slice(1, -1) : name;
}

/** Reads `[+-]hours[:minutes[:seconds]]`. */
function secondsIn(span: string): number {
  const [hours, minutes = 0, seconds = 0] = span.split(":").map(Number);
  const size = Math.abs(hours) * HOUR + minutes * MINUTE + seconds;
  return span.startsWith("-") ? -size : size;
}

/** The number of the day that `Mmonth.week.weekday`, `Jn` or `n` names in a year. */
function dayIn(year: number, rule: string): number {
  if (rule.startsWith("M")) {
    const [month, week, weekday] = rule.slice(1).split(".").map(Number);
    const day = 1 + modulo(weekday - weekdayOf(dayNumber(year, month, 1)), 7) + (week - 1) * 7;
    // Week 5 stands for the last.
    return dayNumber(year, month, day > daysInMonth(year, month) ? day - 7 : day);
  }
  if (rule.startsWith("J")) {
    const day = Number(rule.slice(1));
    return dayNumber(year, 1, day >= JULIAN_MARCH && isLeapYear(year) ? day + 1 : day);
  }
  return dayNumber(year, 1, Number(rule) + 1);
}
