/** The benchmark's command line. */
import { homedir } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { USER_FOLDER } from "../paths.ts";
import { DURABLE_JOB } from "./durable.ts";
import { EVENT_JOBS } from "./events/tables.ts";
import { FLOORS, VARIANTS } from "./extra_jobs.ts";
import { LOGS_JOB } from "./log_formats.ts";
import { MAIN_JOBS } from "./main_jobs.ts";
import { PARQUET_JOBS } from "./parquet/tables.ts";
import { PARQUET_OUT_JOBS } from "./parquet_out.ts";
import { QUESTION_JOBS } from "./questions/table.ts";
import { REPORT_JOB } from "./report.ts";
import { SQL_JOBS } from "./sql.ts";
import { THREAD_JOBS } from "./threads.ts";

interface Named {
  readonly name: string;
}

export interface Options {
  readonly rows: number;
  readonly repeats: number;
  readonly isChosen: (job: Named) => boolean;
  readonly showsWays: boolean;
  readonly withPeers: boolean;
  readonly withExtras: boolean;
  /** Whether the word `extras` leaves out the other tables. */
  readonly onlyExtras: boolean;
  readonly writes: boolean;
  readonly cache: string;
}

export const DEFAULT_CACHE = `${Deno.env.get("XDG_CACHE_HOME") || `${homedir()}/.cache`}/aq-bench`;
const USUAL_JOBS = [
  ...MAIN_JOBS,
  ...THREAD_JOBS,
  ...EVENT_JOBS,
  ...QUESTION_JOBS,
  DURABLE_JOB,
  LOGS_JOB,
  ...PARQUET_JOBS,
  ...PARQUET_OUT_JOBS,
  REPORT_JOB,
  ...SQL_JOBS,
];
/** The words that choose a whole table. */
const SUITES = [
  "main",
  "threads",
  "events",
  "questions",
  "durable",
  "logs",
  "parquet",
  "to-parquet",
  "report",
  "sql",
];
const EXTRA_JOBS = [...FLOORS, ...VARIANTS];

const USAGE = `Usage: deno task bench [Option ...] [Word ...]

  Word          run only the jobs with one of these words in their names
  --rows N      rows in the click log, with the other data sets in proportion (5000000);
                the main table and those of threads and Parquet have four times as many
  --repeats N   timed runs of each side, at most; five times as many for a question (5)
  --extras      add start-up, mawk, Miller, other input and ten times the size;
                the word extras runs only those tables
  --write       record the results in docs/performance.md; with the word of one table, only that
  --ways        print the time of each of a peer's ways, not only of its best
  --no-peers    time aq alone, without checking its answers
  --cache DIR   where the data and the peers are kept (~/.cache/aq-bench)

Jobs:
${USUAL_JOBS.map(({ name }) => `  ${name}`).join("\n")}

With --extras, also:
${EXTRA_JOBS.map(({ name }) => `  ${name}`).join("\n")}`;

export function wholeNumber(option: string, text: string): number {
  const value = Number(text);
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw new Error(`--${option} takes a whole number above 0, not "${text}"`);
}

function chooser(words: string[], jobs: readonly Named[]): Options["isChosen"] {
  // A word that chooses a job of the main table does not choose its twin in the table of threads.
  const fits = (job: Named, word: string) =>
    word === "main"
      ? MAIN_JOBS.some(({ name }) => name === job.name)
      : job.name.includes(word) && (!job.name.startsWith("threads") || word.startsWith("threads"));
  const unknown = words.find((word) => !jobs.some((job) => fits(job, word)));
  if (unknown !== undefined) throw new Error(`no job has "${unknown}" in its name; see --help`);
  return (job) => words.length === 0 || words.some((word) => fits(job, word));
}

export function parseOptions(args: string[]): Options {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      "rows": { type: "string", default: "5000000" },
      "repeats": { type: "string", default: "5" },
      "extras": { type: "boolean", default: false },
      "write": { type: "boolean", default: false },
      "ways": { type: "boolean", default: false },
      "no-peers": { type: "boolean", default: false },
      "cache": { type: "string", default: DEFAULT_CACHE },
      "help": { type: "boolean", short: "h" },
    },
  });
  if (values.help) {
    console.log(USAGE);
    Deno.exit(0);
  }
  const onlyExtras = positionals.includes("extras");
  const withExtras = values.extras || onlyExtras;
  const words = positionals.filter((word) => word !== "extras");
  if (values.write && (values["no-peers"] || words.some((word) => !SUITES.includes(word)))) {
    throw new Error(
      `--write records whole tables; leave out --no-peers and any word but ${SUITES.join(", ")}`,
    );
  }
  return {
    rows: wholeNumber("rows", values.rows),
    repeats: wholeNumber("repeats", values.repeats),
    isChosen: chooser(words, withExtras ? [...USUAL_JOBS, ...EXTRA_JOBS] : USUAL_JOBS),
    showsWays: values.ways,
    withPeers: !values["no-peers"],
    withExtras,
    onlyExtras,
    writes: values.write,
    cache: resolve(USER_FOLDER, values.cache),
  };
}
