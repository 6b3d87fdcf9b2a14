/** Conversions between dates and times in seconds since 1970. */
import { scratch } from "../../memory/arena.ts";
import { view } from "../../memory/heap.ts";
import { giveScratch } from "../../memory/text.ts";
import { compileDateParser } from "../../values/dates/parse.ts";
import { compileDatePrinter, LONGEST_DATE } from "../../values/dates/print.ts";
import { GMT, localZone, type Zone } from "../../values/dates/zone.ts";
import type { Integer } from "../../values/types.ts";
import { call, type Node } from "../tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

const MOST_REMEMBERED = 64;

/** The lines of a log come many to a second, so most dates are the same as the one before. */
function remembering(parse: (start: number, end: number) => Integer): typeof parse {
  const last = new DataView(new ArrayBuffer(MOST_REMEMBERED));
  const state = { length: 0, time: 0 as Integer };
  return function parseDate(start, end) {
    const length = end - start;
    if (length < 4 || length > MOST_REMEMBERED) return parse(start, end);
    let differences = length ^ state.length;
    for (let next = 0; next < length; next += 4) {
      const offset = Math.min(next, length - 4);
      differences |= view.getInt32(start + offset, true) ^ last.getInt32(offset, true);
    }
    if (differences === 0) return state.time;
    state.time = parse(start, end);
    state.length = length;
    for (let next = 0; next < length; next += 4) {
      const offset = Math.min(next, length - 4);
      last.setInt32(offset, view.getInt32(start + offset, true), true);
    }
    return state.time;
  };
}

function bindParser(args: Call, zone: Zone): Node {
  const format = args.text(1);
  return call(
    "integer",
    remembering(args.within(() => compileDateParser(format, zone))),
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
