/** The formats of DateToTime, read into steps for the parser. */
import { encode } from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";

/** The parts of a date, as indexes. */
export const Part = {
  year: 0,
  month: 1,
  day: 2,
  hour: 3,
  minute: 4,
  second: 5,
  fraction: 6,
  halfOfDay: 7,
  offset: 8,
} as const;
const PART_NAMES = [
  "year",
  "month",
  "day",
  "hour",
  "minute",
  "second",
  "fraction",
  "AM or PM",
  "offset",
];

/** How a step reads its text. */
export type Kind =
  | "number"
  | "shortYear"
  | "monthName"
  | "fraction"
  | "halfOfDay"
  | "offset"
  | "literal"
  | "nothing";

export interface Step {
  /** How many unwanted bytes come first. */
  readonly skip: number;
  readonly kind: Kind;
  /** The part that it sets, or -1. */
  readonly part: number;
  /** The most digits that count. */
  readonly digits: number;
  /** The range of a number. For a literal, both are its byte. */
  readonly least: number;
  readonly most: number;
  /** What the text must hold, in the words of a message. */
  readonly expected: string;
}

function step(kind: Kind, part: number, expected: string, digits = 0, least = 0, most = 0): Step {
  return { skip: 0, kind, part, digits, least, most, expected };
}

const HOUR_STEP = step("number", Part.hour, "an hour (0-23)", 2, 0, 23);
const CODES = new Map([
  ["Y", step("number", Part.year, "a year", 4, 0, 9999)],
  ["y", step("shortYear", Part.year, "a year (0-99)", 2, 0, 99)],
  ["m", step("number", Part.month, "a month (1-12)", 2, 1, 12)],
  ["b", step("monthName", Part.month, "a month (Jan-Dec)")],
  ["d", step("number", Part.day, "a day (1-31)", 2, 1, 31)],
  ["H", HOUR_STEP],
  ["I", HOUR_STEP],
  ["M", step("number", Part.minute, "a minute (0-59)", 2, 0, 59)],
  ["S", step("number", Part.second, "a second (0-60)", 2, 0, 60)],
  ["p", step("halfOfDay", Part.halfOfDay, "AM or PM")],
  ["z", step("offset", Part.offset, "an offset (+HHMM, -HHMM or Z)")],
]);

const TOKEN = /%S\d|%.?|./gsu;
/** A format without any `%` is in the older style, where the bare letters are the codes. */
const OLDER_TOKEN = /S\d|./gsu;

export function stepsOf(format: string): Step[] {
  const older = !format.includes("%");
  const steps: Step[] = [];
  let skip = 0;
  for (const [token] of format.matchAll(older ? OLDER_TOKEN : TOKEN)) {
    if (token === ".") {
      skip++;
      continue;
    }
    for (const next of stepsFor(older && CODES.has(token[0]) ? `%${token}` : token, format)) {
      if (next.part >= 0 && steps.some(({ part }) => part === next.part)) {
        throw formatError(format, `the ${PART_NAMES[next.part]} is given twice`);
      }
      steps.push({ ...next, skip });
      skip = 0;
    }
  }
  if (steps.every(({ part }) => part < 0)) throw formatError(format, "it has no conversion code");
  if (skip > 0) steps.push({ ...step("nothing", -1, "more text"), skip });
  return steps;
}

function stepsFor(token: string, format: string): Step[] {
  if (token === "%%") return literalSteps("%");
  if (!token.startsWith("%")) return literalSteps(token);
  const code = CODES.get(token[1]);
  if (code === undefined) throw formatError(format, `${token} is no conversion code`);
  if (token.length === 2) return [code];
  return [code, step("fraction", Part.fraction, "a fraction", Number(token[2]))];
}

function literalSteps(character: string): Step[] {
  return Array.from(
    encode(character),
    (byte) => step("literal", -1, JSON.stringify(character), 0, byte, byte),
  );
}

function formatError(format: string, cause: string): Error {
  const codes = [...CODES.keys()].map((code) => `%${code}`).join(" ");
  return usageError(
    `date format ${JSON.stringify(format)}: ${cause}; write it like "%Y-%m-%d %H:%M:%S", ` +
      `from ${codes}, %S0 to %S9, and a dot for any character`,
  );
}
