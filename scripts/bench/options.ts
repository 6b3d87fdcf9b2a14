/** The benchmark's command line. */
import { homedir } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { USER_FOLDER } from "../paths.ts";
import type { Job } from "./job.ts";
import { JOBS } from "./jobs.ts";

export interface Options {
  readonly rows: number;
  readonly repeats: number;
  readonly jobs: readonly Job[];
  readonly withPeers: boolean;
  readonly cache: string;
}

const USAGE = `Usage: deno task bench [Option ...] [Word ...]

  Word          run only the jobs with one of these words in their names
  --rows N      rows in the click log (5000000)
  --repeats N   timed runs of each side (5)
  --no-peers    time aq alone, without checking its answers
  --cache DIR   where the data and the peers are kept (~/.cache/aq-bench)

Jobs:
${JOBS.map(({ name }) => `  ${name}`).join("\n")}`;

function wholeNumber(option: string, text: string): number {
  const value = Number(text);
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw new Error(`--${option} takes a whole number above 0, not "${text}"`);
}

function chosenJobs(words: string[]): readonly Job[] {
  const unknown = words.find((word) => !JOBS.some(({ name }) => name.includes(word)));
  if (unknown !== undefined) throw new Error(`no job has "${unknown}" in its name; see --help`);
  if (words.length === 0) return JOBS;
  return JOBS.filter(({ name }) => words.some((word) => name.includes(word)));
}

export function parseOptions(args: string[]): Options {
  const caches = Deno.env.get("XDG_CACHE_HOME") || `${homedir()}/.cache`;
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      "rows": { type: "string", default: "5000000" },
      "repeats": { type: "string", default: "5" },
      "no-peers": { type: "boolean", default: false },
      "cache": { type: "string", default: `${caches}/aq-bench` },
      "help": { type: "boolean", short: "h" },
    },
  });
  if (values.help) {
    console.log(USAGE);
    Deno.exit(0);
  }
  return {
    rows: wholeNumber("rows", values.rows),
    repeats: wholeNumber("repeats", values.repeats),
    jobs: chosenJobs(positionals),
    withPeers: !values["no-peers"],
    cache: resolve(USER_FOLDER, values.cache),
  };
}
