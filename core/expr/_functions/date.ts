/** Conversions between dates and times in seconds since 1970. */
import { giveScratch, scratch } from "../../memory/mod.ts";
import {
  compileDateParser,
  compileDatePrinter,
  GMT,
  localZone,
  LONGEST_DATE,
  remembering,
  standardDateParser,
  type Zone,
} from "../../values/dates.ts";
import { call, type Node } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

function bindParser(args: Call, zone: Zone): Node {
  if (args.count === 1) {
    const parse = standardDateParser(zone, 'give its format, as in DateToTime(date, "%m.%d.%Y")');
    return call("integer", remembering(parse), args.string(0));
  }
  const format = args.text(1);
  return call(
    "integer",
    remembering(args.within(() => compileDateParser(format, zone, args.scope.warnOfData))),
    args.string(0),
  );
}

function bindPrinter(args: Call, zone: Zone): Node {
  const format = args.bytes(1);
  const print = args.within(() => compileDatePrinter(format, zone));
  const printDate = (time: number) => {
    const out = scratch.reserve(LONGEST_DATE);
    return giveScratch(out, print(time, out));
  };
  return call("string", printDate, args.float(0));
}

export const DATE_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "DateToTime(Date [, Format])",
    help: "A date as seconds since 1970. One that names no zone is in the time zone TZ.",
    bind: (args) => bindParser(args, localZone()),
  },
  {
    syntax: "GmDateToTime(Date [, Format])",
    help: "Like DateToTime, but a date that names no zone is in UTC.",
    bind: (args) => bindParser(args, GMT),
  },
  {
    syntax: "TimeToDate(Time, Format)",
    help: "Seconds since 1970 as a date in the time zone TZ, in a format as for strftime.",
    bind: (args) => bindPrinter(args, localZone()),
  },
  {
    syntax: "TimeToGmDate(Time, Format)",
    help: "Like TimeToDate, in UTC.",
    bind: (args) => bindPrinter(args, GMT),
  },
];
