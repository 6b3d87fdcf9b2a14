/**
 * Runs one plan, given as JSON, in DuckDB, ClickHouse or Polars, and prints the milliseconds that it
 * took and the peak megabytes. Loading the library and starting its threads are not timed.
 */
import { readFileSync } from "node:fs";
import type { Column } from "./data/data_set.ts";
import { peakMegabytes } from "./memory.ts";
import { connect, requirePeer, type SqlEngine, warmUpFile } from "./sql_engines.ts";

/** The steps of a `Way`, in SQL. */
export interface SqlPlan {
  readonly engine: SqlEngine;
  readonly before?: string;
  readonly timed: string;
  readonly after?: string;
}

export interface PolarsTable {
  readonly file: string;
  readonly columns: readonly Column[];
  /** For its CSV reader. */
  readonly options?: object;
}

export interface PolarsPlan {
  readonly engine: "streaming" | "in-memory";
  readonly tables: Record<string, PolarsTable>;
  readonly query: string;
  readonly output: string;
}

export type PeerPlan = SqlPlan | PolarsPlan;

// Polars is not among the project's dependencies, so the parts in use are typed here.
interface LazyFrame {
  sinkCSV(path: string): LazyFrame;
  collectSync(options: { engine: string }): unknown;
}

const POLARS_TYPES = { s: "String", ip: "String", i: "UInt32", ls: "Int64", f: "Float64" } as const;

type Polars = Record<(typeof POLARS_TYPES)[Column["type"]], unknown> & {
  scanCSV(path: string, options: object): LazyFrame;
  readCSV(bytes: Uint8Array, options: object): { lazy(): LazyFrame };
  scanJson(path: string, options: object): LazyFrame;
  SQLContext(tables: Record<string, LazyFrame>): { execute(sql: string): LazyFrame };
};

async function measure(work: () => unknown): Promise<void> {
  const start = performance.now();
  await work();
  console.log(`${performance.now() - start} ${peakMegabytes(Deno.pid)}`);
}

async function sql({ engine, before, timed, after }: SqlPlan): Promise<void> {
  using connection = await connect(engine);
  if (before) await connection.run(before);
  await measure(() => connection.run(timed));
  if (after && Deno.env.get("FIRST")) await connection.run(after);
}

function scan(library: Polars, { file, columns, options }: PolarsTable): LazyFrame {
  const types = columns.map(({ name, type }) => [name, library[POLARS_TYPES[type]]]);
  const schema = Object.fromEntries(types);
  if (file.endsWith(".jsonl")) return library.scanJson(file, { schema });
  // Polars cannot scan a pipe, so it gets all the bytes at once.
  if (file === "/dev/stdin") {
    return library.readCSV(readFileSync(file), { schema, ...options }).lazy();
  }
  return library.scanCSV(file, { hasHeader: true, schema, ...options });
}

async function polars({ engine, tables, query, output }: PolarsPlan): Promise<void> {
  const library: Polars = requirePeer("nodejs-polars");
  library.scanCSV(warmUpFile(), {}).sinkCSV(output).collectSync({ engine });
  await measure(() => {
    const frames = Object.entries(tables).map(([name, table]) => [name, scan(library, table)]);
    const answer = library.SQLContext(Object.fromEntries(frames)).execute(query);
    answer.sinkCSV(output).collectSync({ engine });
  });
}

const plan: PeerPlan = JSON.parse(Deno.args[0]);
await ("timed" in plan ? sql(plan) : polars(plan));
