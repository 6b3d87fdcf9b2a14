/** Conversions between dates and times in seconds since 1970. */
import { giveScratch, scratch, view } from "../../memory/mod.ts";
import {
  compileDateParser,
  compileDatePrinter,
  GMT,
  localZone,
  LONGEST_DATE,
  type Zone,
} from "../../values/dates.ts";
import type { Integer } from "../../values/mod.ts";
import { call, type Node } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

const MOST_REMEMBERED = 64;

function wordAt(address: number): bigint {
  return view.getBigInt64(address, true);
}

/** The lines of a log come many to a second, so most dates are the same as the one before. */
function remembering(parse: (start: number, end: number) => Integer): typeof parse {
  const last = new DataView(new ArrayBuffer(MOST_REMEMBERED));
  const state = { length: 0, time: 0 as Integer };
  return function parseDate(start, end) {
    const length = end - start;
    if (length < 8 || length > MOST_REMEMBERED) return parse(start, end);
    let isSame = length === state.length && wordAt(end - 8) === last.getBigInt64(length - 8, true);
    for (let offset = 0; isSame && offset < length - 8; offset += 8) {
      isSame = wordAt(start + offset) === last.getBigInt64(offset, true);
    }
    if (isSame) return state.time;
    state.time = parse(start, end);
    state.length = length;
    for (let offset = 0; offset < length; offset += 8) {
      last.setBigInt64(offset, wordAt(start + offset), true);
    }
    return state.time;
  };
}

function bindParser(args: Call, zone: Zone): Node {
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
    syntax: "DateToTime(Date, Format)",
    help: "A date as seconds since 1970. Without %z it is in the time zone TZ.",
    bind: (args) => bindParser(args, localZone()),
  },
  {
    syntax: "GmDateToTime(Date, Format)",
    help: "Like DateToTime, but without %z the date is in UTC.",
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
