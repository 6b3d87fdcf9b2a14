/** What a job is, and the pieces from which the jobs are written. */
import { ROOT } from "../paths.ts";
import type { Agreement } from "./answers.ts";
import type { DataSet, Table } from "./data/data_set.ts";
import type { PeerPlan, PolarsTable, SqlPlan } from "./peer_main.ts";
import { quoted } from "./shell.ts";

/** Where every side writes its answer, as CSV with a title line. */
export const OUTPUT = "out.csv";

export type Side =
  | "aq"
  | "aq, CSV"
  | "aq, q"
  | "empty request"
  | "DuckDB"
  | "ClickHouse"
  | "Polars"
  | "q 3.1.6"
  | "GoAccess"
  | "mawk"
  | "Miller";

/** What a contest needs to know of a way to do a job. */
export interface Entrant {
  readonly side: Side;
  /** It is timed, but writes nothing to compare. */
  readonly hasNoAnswer?: boolean;
  /** It runs once, only to check aq's answer. */
  readonly isUntimed?: boolean;
}

/** One side's way to do a job. The steps are bash commands, and only `command` is timed. */
export interface Way extends Entrant {
  readonly before?: string;
  readonly command: string;
  /** Writes the answer, if `command` does not. */
  readonly after?: string;
  /** Each run then gets a new Udb server, with these definitions of the database `web`. */
  readonly spec?: string;
  /** Whether `command` prints its own milliseconds and megabytes, to leave out its start-up. */
  readonly measuresItself?: boolean;
}

export interface Job<Kind extends Entrant = Way> extends Agreement {
  readonly name: string;
  readonly inputs: readonly DataSet[];
  /** aq's comes first. Of a side's several ways, the fastest counts. */
  readonly ways: readonly Kind[];
}

export function withSides<Kind extends Entrant>(job: Job<Kind>, sides: readonly Side[]): Job<Kind> {
  return { ...job, ways: job.ways.filter(({ side }) => sides.includes(side)) };
}

export function aq(command: string, steps: Partial<Way> = {}): Way {
  return { side: "aq", command, ...steps };
}

/** The options with which aq reads the `wanted` columns, or all of them, and skips the others. */
export function reading({ file, columns }: Table, wanted?: string, attributes = "+1"): string {
  const isWanted = (name: string) => wanted?.split(" ").includes(name) ?? true;
  const specs = columns.map(({ name, type }) => isWanted(name) ? `${type}:${name}` : "x");
  return `-f,${attributes} ${file} -d ${specs.join(" ")}`;
}

export function peer(side: Side, plan: PeerPlan): Way {
  const script = `${ROOT}/scripts/bench/peer_main.ts`;
  const words = [Deno.execPath(), "run", "-A", "--no-config", script, JSON.stringify(plan)];
  return { side, command: words.map(quoted).join(" "), measuresItself: true };
}

const DUCKDB_TYPES = { s: "VARCHAR", ip: "VARCHAR", i: "UINTEGER", ls: "BIGINT", f: "DOUBLE" };

/** DuckDB's reader of `table`, with the schema given. */
export function readCsv(
  { file, columns }: Pick<Table, "file" | "columns">,
  options = "header = true, delim = ','",
): string {
  const types = columns.map(({ name, type }) => `'${name}': '${DUCKDB_TYPES[type]}'`);
  return `read_csv('${file}', auto_detect = false, ${options},
    quote = '"', escape = '"', columns = {${types.join(", ")}})`;
}

/** Frees DuckDB from keeping rows in order, for an answer that has none. */
export const ANY_ORDER = "SET preserve_insertion_order = false";

export function saving(query: string): string {
  return `COPY (${query}) TO '${OUTPUT}' (HEADER)`;
}

/** A query, whose rows are the answer, or all the steps. */
export function duckdb(steps: string | Omit<SqlPlan, "engine">): Way {
  const plan = typeof steps === "string" ? { timed: saving(steps) } : steps;
  return peer("DuckDB", { engine: "DuckDB", ...plan });
}

/** One way for each of Polars's engines. */
export function polars(tables: Record<string, PolarsTable>, query: string): Way[] {
  const engines = ["streaming", "in-memory"] as const;
  return engines.map((engine) => peer("Polars", { engine, tables, query, output: OUTPUT }));
}

/** The program gets fields cut at every comma, and may print no titles of its own. */
export function mawk(program: string, files: string): Way {
  const start = 'BEGIN { FS = OFS = ","; OFMT = "%.17g"; print "titles" }';
  return { side: "mawk", command: `mawk ${quoted(`${start} ${program}`)} ${files} > ${OUTPUT}` };
}

export function miller(words: string): Way {
  return { side: "Miller", command: `mlr --ocsv ${words} > ${OUTPUT}` };
}
