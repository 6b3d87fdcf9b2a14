/** All that loginf learns about its inputs. */
import type { Field } from "../formats/fields.ts";
import { warn } from "../messages/mod.ts";
import { mergeStatistics, movedBy, type Statistics } from "./_statistics.ts";

/** How another tool would read the same input. */
export interface Reading {
  /** The option `-f` with its attributes, quoted for a shell. */
  readonly option: string;
  /** The files that it suits. */
  readonly paths: readonly string[];
  readonly titles: readonly string[];
  /** What the format itself says of each field: a type, a width, a separator. */
  readonly fields: readonly Field[];
  /** The same for any field after those. */
  readonly otherFields: Field;
  /** The name of the `InputFormat` that split the records. */
  readonly format: string;
}

const TOTAL_NAMES = [
  "files",
  "markedFiles",
  "bytes",
  "lines",
  "dataLines",
  "badRows",
] as const;

/** `dataLines` leaves out titles and skipped lines. A marked file has a byte-order mark. */
export type Totals = Readonly<Record<typeof TOTAL_NAMES[number], number>>;

/** What is known of some inputs, apart from their rows. */
export interface Origin {
  readonly totals: Totals;
  /** As `-o_typ` prints it. An empty input has none. */
  readonly format?: string;
  readonly reading: Reading;
}

export interface Profile extends Origin {
  readonly statistics: Statistics;
}

export const MIXED = "Mixed";
/** The format of lines that are not cut into fields. */
export const ONE_COLUMN = '"\\n" Separated';

/** A command names no more files than this. */
const MOST_PATHS = 20;

function mergeReadings(first: Reading, second: Reading): Reading {
  const clash = second.titles.findIndex((title, column) =>
    column < first.titles.length && title !== first.titles[column]
  );
  if (clash >= 0) {
    const [before, here] = [first, second].map(({ titles }) => JSON.stringify(titles[clash]));
    warn(
      `${second.paths[0]}: column ${clash + 1} is titled ${here}, but ${before} before; ` +
        "columns are matched by position",
    );
  }
  const isAlike = first.option === second.option;
  return {
    ...first,
    paths: [...first.paths, ...isAlike ? second.paths : []].slice(0, MOST_PATHS),
    titles: [...first.titles, ...second.titles.slice(first.titles.length)],
  };
}

export function mergeOrigins(first: Origin, second: Origin): Origin {
  const sums = TOTAL_NAMES.map((name) => [name, first.totals[name] + second.totals[name]]);
  const totals = Object.fromEntries(sums) as Totals;
  if (first.format === undefined) return { ...second, totals };
  if (second.format === undefined) return { ...first, totals };
  return {
    totals,
    format: first.format === second.format ? first.format : MIXED,
    reading: mergeReadings(first.reading, second.reading),
  };
}

/** The profile of one input followed by another. */
export function mergeProfiles(first: Profile, second: Profile): Profile {
  const later = movedBy(second.statistics, first.statistics.lengths.count + first.totals.badRows);
  return { ...mergeOrigins(first, second), statistics: mergeStatistics(first.statistics, later) };
}
