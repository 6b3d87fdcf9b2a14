/** Finds the date, or the number, in a file's path. */
import { causeOf, usageError } from "../messages/mod.ts";
import {
  DAY,
  dayNumber,
  daysInMonth,
  HOUR,
  MINUTE,
  MONTH_NAMES,
  PIVOT_YEAR,
} from "../values/dates.ts";

/** What orders a file: its seconds since 1970 in UTC, or its number. */
export type Stamp = number | bigint;

export interface Dating {
  readonly isNumber: boolean;
  /** Undefined where the path has none. */
  stampOf(path: string): Stamp | undefined;
}

const ZONE_HOURS: Record<string, number> = {
  ...{ Z: 0, UTC: 0, GMT: 0, BST: 1, CET: 1, CEST: 2, JST: 9, KST: 9 },
  ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
};
const SHORT_MONTHS = MONTH_NAMES.map((name) => name.slice(0, 3).toLowerCase());

const anyCase = (words: readonly string[]) => `(?i:${words.join("|")})`;

const TOKENS: Record<string, string> = {
  Y: "\\d{4}",
  y: "\\d\\d",
  m: "0[1-9]|1[0-2]",
  b: anyCase(SHORT_MONTHS),
  B: anyCase(MONTH_NAMES),
  d: "0[1-9]|[12]\\d|3[01]",
  H: "[01]\\d|2[0-3]",
  M: "[0-5]\\d",
  S: "[0-5]\\d|60",
  z: `[-+]\\d\\d(?::?\\d\\d)?|${Object.keys(ZONE_HOURS).join("|")}`,
  p: "[AaPp][Mm]",
};

function zoneOffset(zone = "Z"): number {
  const [, sign, hours, minutes = 0] = zone.match(/^([-+])(\d\d):?(\d\d)?$/) ?? [];
  if (sign === undefined) return ZONE_HOURS[zone] * HOUR;
  return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

function timeOf(parts: Partial<Record<string, string>>): number | undefined {
  const { Y, y, m, b, B, d = 1, H = 0, M = 0, S = 0, z, p } = parts;
  const year = Number(Y ?? (y ? Number(y) + (Number(y) < PIVOT_YEAR ? 2000 : 1900) : 1970));
  const month = Number(m ?? SHORT_MONTHS.indexOf((b ?? B ?? "jan").slice(0, 3).toLowerCase()) + 1);
  if (Number(d) > daysInMonth(year, month)) return undefined;
  const hour = p === undefined ? Number(H) : Number(H) % 12 + (/p/i.test(p) ? 12 : 0);
  const clock = hour * HOUR + Number(M) * MINUTE + Number(S);
  return dayNumber(year, month, Number(d)) * DAY + clock - zoneOffset(z);
}

function numberSource(bounds: string | undefined, before: string): string {
  const [, least, most = ""] = bounds?.match(/^\{(\d+)(?:,(\d*))?\}$/) ?? [];
  if (least === undefined || Number(least) === 0) {
    throw usageError("give a number's digits, as in [:%f:{4,}] or [:%f:{4,8}]");
  }
  // A greedy .* would otherwise leave only the last digits.
  return `${before.endsWith("*") ? "(?<!\\d)" : ""}\\d{${least},${most}}`;
}

function compile(pattern: string): Dating {
  const letters: string[] = [];
  const source = pattern.replace(/\[:%(\w*):(\{[^}]*\})?\]/g, (token, letter, bounds, at) => {
    if (letter !== "f" && !Object.hasOwn(TOKENS, letter)) {
      throw usageError(`no token ${token}; choose from %${Object.keys(TOKENS).join(" %")} %f`);
    }
    const inner = letter === "f" ? numberSource(bounds, pattern.slice(0, at)) : TOKENS[letter];
    return `(?<token${letters.push(letter)}>${inner})`;
  });
  if (letters.length === 0) {
    throw usageError(
      "it marks no date or number; write auto, none, or such as _[:%Y:][:%m:][:%d:]",
    );
  }
  let regex: RegExp;
  try {
    regex = new RegExp(source.replaceAll("(?P<", "(?<"), "gs");
  } catch (error) {
    throw usageError(`it is not a regular expression: ${causeOf(error).replace(/^.*: /s, "")}`);
  }
  const isNumber = letters.every((letter) => letter === "f");
  const stampOf = (text: string) => {
    regex.lastIndex = 0;
    for (let match; (match = regex.exec(text)) !== null; regex.lastIndex = match.index + 1) {
      const parts: Partial<Record<string, string>> = {};
      letters.forEach((letter, index) => parts[letter] ??= match!.groups![`token${index + 1}`]);
      const stamp = isNumber ? parts.f && BigInt(parts.f) : timeOf(parts);
      if (stamp !== undefined && stamp !== "") return stamp;
    }
  };
  return { isNumber, stampOf };
}

const YEAR = "(?<!\\d)(?=19|20)[:%Y:]";
const CLOCK = "(?:[-_T .]?[:%H:](?:[-_:.]?[:%M:](?:[-_:.]?[:%S:]\\d{0,9})?)?)?(?!\\d)";
const MONTH_WORD = "(?:[:%B:]|[:%b:])";
const USUAL_DAYS = [
  `${YEAR}(?<gap>[-_./]?)[:%m:]\\k<gap>[:%d:]${CLOCK}`,
  `${YEAR}[-_./]?${MONTH_WORD}[-_./]?[:%d:]${CLOCK}`,
  `(?<!\\d)[:%d:][-_. ]?${MONTH_WORD}[-_. ]?${YEAR}(?!\\d)`,
  `year=[:%Y:]/month=[:%m:]/day=[:%d:](?:/hour=[:%H:])?`,
];
const USUAL_MONTH = `${YEAR}[-_/][:%m:](?![-_./]?\\d)`;

/** Tries the file's name, then its folders from the nearest up, since outer ones span many dates. */
function byNameFirst(datings: readonly Dating[]): Dating["stampOf"] {
  return (path) => {
    for (let start = path.length; start > 0;) {
      start = start > 1 ? path.lastIndexOf("/", start - 2) + 1 : 0;
      const tail = path.slice(start);
      for (const dating of datings) {
        const stamp = dating.stampOf(tail);
        if (stamp !== undefined) return stamp;
      }
    }
  };
}

/** Compiles `auto`, `none`, or a regular expression with tokens such as `[:%Y:]`. */
export function datingByRegex(pattern: string): Dating {
  if (pattern === "none") return { isNumber: false, stampOf: () => 0 };
  const datings = (pattern === "auto" ? [...USUAL_DAYS, USUAL_MONTH] : [pattern]).map(compile);
  return { isNumber: datings[0].isNumber, stampOf: byNameFirst(datings) };
}

const FORMAT_LETTERS: Record<string, string> = {
  ...{ Y: "[:%Y:]", y: "[:%y:]", M: "(?:[:%m:]|[:%B:]|[:%b:])", D: "[:%d:]", T: "T" },
  ...{ h: "[:%H:]", m: "[:%M:]", s: "[:%S:]", Z: "[:%z:]", P: "[:%p:]" },
};
const FORMAT_SIGNS: Record<string, string> = { "*": ".*", "?": ".", "#": "[:%f:{1,}]" };
/** Letters are fields only outside other words, so that the s of `YMD.csv` is not the seconds. */
const FORMAT_PART =
  /((?<![A-Za-z])[YyMDhmsZPT]+(?![A-Za-z])|[YyMD]{2,}(?:T?hm?s?)?|Y(?![a-z]))|\\?(.)/gs;

/** The regular expression that an older date format, such as `*Y-M-D*`, stands for. */
export function regexOfFormat(format: string): string {
  if (format === "auto" || format === "none") return format;
  return format.replace(
    FORMAT_PART,
    (part, letters: string | undefined, other) =>
      letters === undefined
        ? FORMAT_SIGNS[part] ?? RegExp.escape(other)
        : [...letters].map((letter) => FORMAT_LETTERS[letter]).join(""),
  );
}

/** A number, a date, or a date and its time where that is not midnight. */
export function stampText(stamp: Stamp): string {
  if (typeof stamp === "bigint") return `${stamp}`;
  return new Date(stamp * 1000).toISOString().slice(0, 19).replace("T00:00:00", "")
    .replace("T", " ");
}
