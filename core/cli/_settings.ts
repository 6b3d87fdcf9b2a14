/** The options that every record tool takes. */
import { usageError } from "../messages/mod.ts";
import { parseCount } from "./_attributes.ts";
import { type Clause, lastArgument, named, type OlderSpelling, renamed } from "./_clauses.ts";
import type { Entry } from "./_command.ts";

export interface Settings {
  readonly verbose: boolean;
  readonly stat: boolean;
  /** What follows the tool's name on the `-stat` line. */
  readonly tag: string;
  /** How often `-test` was given. */
  readonly test: number;
  readonly threads: number;
}

export const SETTING_OPTIONS: readonly Entry[] = [
  { syntax: "-verb", help: "Report progress on stderr." },
  { syntax: "-stat", help: "Print the record counts on stderr at the end." },
  {
    syntax: "-test",
    help: "Check the options and exit. Given twice, check files and servers too.",
  },
  {
    syntax: "-threads Count",
    help: "Use this many threads. Default: AQ_THREADS, or one per core.",
  },
];

export const OLDER_SETTINGS: readonly OlderSpelling[] = [renamed("-tag Label", "-stat")];

const MOST_THREADS = 256;

/** The number of threads to use, given the text of `-threads` if there is any. */
export function threadCount(option?: string): number {
  const text = option ?? (Deno.env.get("AQ_THREADS") || undefined);
  if (text === undefined) return navigator.hardwareConcurrency;
  const what = option === undefined ? "AQ_THREADS" : "-threads";
  const count = parseCount(text, what);
  if (count < 1 || count > MOST_THREADS) throw usageError(`${what} must be 1 to ${MOST_THREADS}`);
  return count;
}

export function parseSettings(clauses: readonly Clause[]): Settings {
  // A label from `-tag` arrives as the argument of a `-stat`, and does not ask for the line itself.
  const stats = named(clauses, "-stat");
  return {
    verbose: named(clauses, "-verb").length > 0,
    stat: stats.some(({ args }) => args.length === 0),
    tag: stats.flatMap(({ args }) => args).at(-1) ?? "",
    test: named(clauses, "-test").length,
    threads: threadCount(lastArgument(clauses, "-threads")),
  };
}
