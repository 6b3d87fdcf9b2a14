/** What a job is, and the pieces from which the jobs are written. */
import { ROOT } from "../paths.ts";
import type { DataSet, Table } from "./data/data_set.ts";
import type { DuckDbPlan, PeerPlan, PolarsPlan } from "./peer_main.ts";
import { quoted } from "./shell.ts";

/** Where every side writes its answer, as CSV with a title line. */
export const OUTPUT = "out.csv";

export type Side = "aq" | "DuckDB" | "Polars";

/** One side's way to do a job. The steps are bash commands, and only `command` is timed. */
export interface Way {
  readonly side: Side;
  readonly before?: string;
  readonly command: string;
  /** Writes the answer, if `command` does not. */
  readonly after?: string;
  /** Each run then gets a new Udb server. */
  readonly needsServer?: boolean;
  /** Whether `command` prints its own milliseconds and megabytes, to leave out its start-up. */
  readonly measuresItself?: boolean;
}

export interface Job {
  readonly name: string;
  readonly inputs: readonly DataSet[];
  /** aq's comes first. Of a side's several ways, the fastest counts. */
  readonly ways: readonly Way[];
  /** For an answer in no fixed order: how many of its first columns identify a row. */
  readonly keyColumns?: number;
}

export function aq(command: string, steps: Partial<Way> = {}): Way {
  return { side: "aq", command, ...steps };
}

/** The options with which aq reads the `wanted` columns and skips the others. */
export function reading({ file, columns }: Table, wanted: string): string {
  const names = wanted.split(" ");
  const specs = columns.map(({ name, type }) => names.includes(name) ? `${type}:${name}` : "x");
  return `-f,+1 ${file} -d ${specs.join(" ")}`;
}

function peer(side: Side, plan: PeerPlan): Way {
  const script = [
    Deno.execPath(),
    "run",
    "-A",
    "--no-config",
    `${ROOT}/scripts/bench/peer_main.ts`,
  ];
  const words = [...script, JSON.stringify(plan)].map(quoted);
  return { side, command: words.join(" "), measuresItself: true };
}

const DUCKDB_TYPES = { s: "VARCHAR", ip: "VARCHAR", i: "UINTEGER", ls: "BIGINT", f: "DOUBLE" };

/** DuckDB's reader of `table`, with the schema given. */
export function readCsv({ file, columns }: Table): string {
  const types = columns.map(({ name, type }) => `'${name}': '${DUCKDB_TYPES[type]}'`);
  return `read_csv('${file}', auto_detect = false, header = true, delim = ',',
    quote = '"', escape = '"', columns = {${types.join(", ")}})`;
}

export function saving(query: string): string {
  return `COPY (${query}) TO '${OUTPUT}' (HEADER)`;
}

export function duckdb(steps: Omit<DuckDbPlan, "engine">): Way {
  return peer("DuckDB", { engine: "duckdb", ...steps });
}

/** `query` calls each table by its file's name, up to the first dot. */
export function polars(tables: PolarsPlan["tables"], query: string): Way[] {
  const engines = ["streaming", "in-memory"] as const;
  return engines.map((engine) => peer("Polars", { engine, tables, query, output: OUTPUT }));
}
