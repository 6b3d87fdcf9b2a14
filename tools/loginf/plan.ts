/** The options of loginf that say what to read. */
import {
  attributeName,
  Attributes,
  type Clause,
  type Entry,
  inClause,
  lastArgument,
  named,
  parseCount,
} from "../../core/cli/mod.ts";
import {
  type Detection,
  INPUT_ATTRIBUTES,
  planSources,
  TYPED_FORMATS,
} from "../../core/formats/mod.ts";
import { usageError } from "../../core/messages/mod.ts";
import type { ProfiledSource } from "../../core/profile/mod.ts";

/** The attributes of the other tools that concern a column spec. */
const NEEDLESS = ["div", "xml", "base", "bytitle", "nox", "pad", "noblank", "exact", "utf8"];

const REWORDED: readonly Entry[] = [
  { syntax: "csv", help: "Fields between commas, or sep= bytes. Default: detect the format." },
  { syntax: "fix", help: "Columns that are padded with spaces to fixed widths." },
  { syntax: "jsn", help: "JSON objects, with a column for each key." },
  { syntax: "bin", help: "The binary output of another aq tool." },
  { syntax: "aq", help: "The same as bin." },
  {
    syntax: "auto",
    help: "Detect whether there are titles. Default: the first record is the titles.",
  },
  { syntax: "title", help: "The table starts with titles, perhaps under a caption." },
  { syntax: "notitle", help: "The first record is not the titles." },
  { syntax: "+Num[l|b]", help: "First skip this many lines (the default) or bytes of each file." },
];

function reworded(entry: Entry): Entry {
  const name = attributeName(entry.syntax);
  return REWORDED.find(({ syntax }) => attributeName(syntax) === name) ?? entry;
}

export const ATTRIBUTES: readonly Entry[] = [
  ...INPUT_ATTRIBUTES.filter(({ syntax }) => !NEEDLESS.includes(attributeName(syntax))).map(
    reworded,
  ),
  { syntax: "lim=Num", help: "Read only this many records of each file." },
];

/** The most that `-cmax` may be. The columns' state must fit in a thread's heap. */
const HIGHEST_CMAX = 16384;

/** Unless an attribute says otherwise, the first record is taken for the titles. */
function presumedTitles(attributes: Attributes): Detection["titleFirst"] {
  const hasAny = (...names: string[]) => names.some((name) => attributes.has(name));
  if (hasAny("auto", "title", "notitle")) return undefined;
  return hasAny("csv", "sep", "tsv", "tab") ? "always" : "unless caption";
}

function planFiles(
  { args, attributes: list }: Clause,
  limit: number,
  logFormat?: string,
): ProfiledSource[] {
  const attributes = new Attributes(list, ATTRIBUTES);
  const titleFirst = presumedTitles(attributes);
  const isBinary = attributes.oneOf(TYPED_FORMATS.map(([name]) => name)) !== undefined;
  // Binary input has no title record, so scripts may say so or not.
  const kept = list.filter((name) => !isBinary || name.toLowerCase() !== "notitle");
  return planSources(args, new Attributes(kept, ATTRIBUTES), [], logFormat).map((source) => ({
    ...source,
    limit: Math.min(attributes.count("lim") ?? Infinity, limit),
    detection: source.detection && { ...source.detection, titleFirst },
  }));
}

/** The logs to read. Standard input is one if there is nothing else to read. */
export function planLogs(clauses: readonly Clause[], mostRecords = Infinity): ProfiledSource[] {
  const given = lastArgument(clauses, "-lim");
  const limit = Math.min(given === undefined ? Infinity : parseCount(given, "-lim"), mostRecords);
  const logFormat = lastArgument(clauses, "-log_format");
  if (named(clauses, "-f", "-f_raw").length === 0) {
    return planFiles({ name: "-f", attributes: [], args: ["-"] }, limit, logFormat);
  }
  return named(clauses, "-f").flatMap((clause) =>
    inClause(clause, () => planFiles(clause, limit, logFormat))
  );
}

export function parseMostFields(clauses: readonly Clause[]): number | undefined {
  const text = lastArgument(clauses, "-cmax");
  const count = text === undefined ? undefined : parseCount(text, "-cmax");
  if (count === 0 || (count ?? 0) > HIGHEST_CMAX) {
    throw usageError(`-cmax must be 1 to ${HIGHEST_CMAX}`);
  }
  return count;
}

/** The positions of the columns of `-d`, from 0. */
export function parseSelection(clauses: readonly Clause[]): number[] | undefined {
  const numbers = named(clauses, "-d").flatMap(({ args }) => args);
  const wrong = numbers.find((text) => !/^0*[1-9]\d{0,8}$/.test(text));
  if (wrong !== undefined) {
    throw usageError(`-d takes column numbers from 1, as in -d 1 3, not "${wrong}"`);
  }
  return numbers.length === 0 ? undefined : numbers.map((text) => Number(text) - 1);
}

/** The share of `-pp_eok`, from 0 to 1. */
export function parseTolerance(clauses: readonly Clause[]): number {
  const text = lastArgument(clauses, "-pp_eok") ?? "0";
  const percent = /^(\d+\.?\d*|\.\d+)%?$/.test(text) ? parseFloat(text) : NaN;
  if (!(percent <= 100)) {
    throw usageError(`-pp_eok takes a percentage from 0 to 100, not "${text}"`);
  }
  // The nudge keeps 29 of 100 values within 29%, which is a little under 0.29 as a double.
  return percent / 100 * (1 + 4 * Number.EPSILON);
}
