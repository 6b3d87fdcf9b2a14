/** Dates in SQL, with the formats and the zones of the expression language. */
import { encode, scratch, textOf } from "../../memory/mod.ts";
import { ToolError, warnOnce } from "../../messages/mod.ts";
import {
  compileDateParser,
  compileDatePrinter,
  localZone,
  LONGEST_DATE,
  PeriodCounter,
  periodText,
  standardDateParser,
  type Zone,
  zoneFor,
} from "../../values/dates.ts";
import type { SqlValue } from "../_table.ts";
import { memoized, numericValue, textValue } from "./arguments.ts";
import type { SqlFunction } from "./define.ts";
import { onHeap, place } from "./heap_text.ts";

/** What logs write for no date. */
const NO_DATE = ["", "-"];
/** Stands for a format or a zone that is left out. */
const DEFAULT = "";
const REMEDY = "give its format, as in date_to_time(date, '%m.%d.%Y')";
const UNIT_FORMATS = new Map([
  ["second", "%Y-%m-%d %H:%M:%S"],
  ["minute", "%Y-%m-%d %H:%M"],
  ["hour", "%Y-%m-%d %H:00"],
  ["day", "%Y-%m-%d"],
  ["week", "%Y-%m-%d"],
  ["month", "%Y-%m-01"],
  ["year", "%Y-01-01"],
]);

function zoneNamed(name: string): Zone {
  if (name === DEFAULT) return localZone();
  try {
    return zoneFor(name);
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    throw new Error(error.message.replace(" in TZ;", ";"));
  }
}

function parserFor(format: string, zone: Zone): (date: SqlValue) => bigint | null {
  const parse = format === DEFAULT
    ? standardDateParser(zone, REMEDY)
    : compileDateParser(format, zone, warnOnce);
  return (date) => NO_DATE.includes(textValue(date)) ? null : BigInt(parse(...place(date)));
}

function printerFor(format: string, zone: Zone): (time: number) => string {
  const print = compileDatePrinter(encode(format), zone);
  return (time) => {
    const start = scratch.reserve(2 * LONGEST_DATE);
    return textOf(start, print(time, start));
  };
}

function truncatorFor(unit: string, zone: Zone): (time: number) => string {
  const format = UNIT_FORMATS.get(unit.toLowerCase());
  if (format === undefined) {
    const units = [...UNIT_FORMATS.keys()].join(", ");
    throw new Error(`${JSON.stringify(unit)} is not a unit; the first argument is one of ${units}`);
  }
  const print = printerFor(format, zone);
  if (unit.toLowerCase() !== "week") return print;
  const weeks = new PeriodCounter("week", zone);
  return (time) => {
    // The printer refuses a time that is out of range.
    print(time);
    return periodText("week", weeks.periodOf(time));
  };
}

const inZone = memoized((name) => {
  const zone = zoneNamed(name);
  return {
    parser: memoized((format) => parserFor(format, zone)),
    printer: memoized((format) => printerFor(format, zone)),
    truncator: memoized((unit) => truncatorFor(unit, zone)),
  };
});

/** Prints seconds since 1970, or a date that needs no format. */
function printed(time: SqlValue, zone: SqlValue, print: (time: number) => string): SqlValue {
  const seconds = numericValue(time) ?? inZone(zone).parser(DEFAULT)(time);
  return seconds === null ? null : print(Number(seconds));
}

export const DATE_FUNCTIONS: readonly SqlFunction[] = [
  {
    syntax: "date_to_time(Date [, Format [, Zone]])",
    help: "A date as seconds since 1970, as in DateToTime. With no Format, or '', it is detected.",
    load: () =>
      onHeap((date, format = DEFAULT, zone = DEFAULT) => inZone(zone).parser(format)(date)),
  },
  {
    syntax: "time_to_date(Time, Format [, Zone])",
    help: "Seconds since 1970, or a date, in a format as for TimeToDate. Default zone: TZ.",
    load: () =>
      onHeap((time, format, zone = DEFAULT) => printed(time, zone, inZone(zone).printer(format))),
  },
  {
    syntax: "date_trunc(Unit, Time [, Zone])",
    help: "The start of the second, minute, hour, day, week (from Monday), month or year, as text.",
    load: () =>
      onHeap((unit, time, zone = DEFAULT) => printed(time, zone, inZone(zone).truncator(unit))),
  },
];
