/**
 * Runs one query in one peer and prints the milliseconds that it took. Loading the library and
 * starting its threads come before the clock starts. Arguments: the peers' folder, a peer, a query.
 */
import { createRequire } from "node:module";
import { COLUMNS } from "./clicks.ts";
import { INPUT, OUTPUT } from "./jobs.ts";

// The libraries are not among the project's dependencies, so the parts in use are typed here.
interface DuckDb {
  DuckDBInstance: {
    create(): Promise<{ connect(): Promise<{ run(sql: string): Promise<unknown> }> }>;
  };
}

interface LazyFrame {
  sinkCSV(path: string): LazyFrame;
  collectSync(options: { engine: string }): unknown;
}

type Polars = Record<(typeof COLUMNS)[number]["polars"], unknown> & {
  scanCSV(path: string, options: object): LazyFrame;
  SQLContext(tables: Record<string, LazyFrame>): { execute(sql: string): LazyFrame };
};

type Query = (sql: string) => unknown;

const WARM_UP = "SELECT * FROM clicks LIMIT 1";
const [folder, peer, sql] = Deno.args;
const require = createRequire(`${folder}/package.json`);

async function duckdb(): Promise<Query> {
  const { DuckDBInstance }: DuckDb = require("@duckdb/node-api");
  const connection = await (await DuckDBInstance.create()).connect();
  const columns = COLUMNS.map(({ name, duckdb }) => `'${name}': '${duckdb}'`).join(", ");
  await connection.run(`CREATE VIEW clicks AS FROM read_csv('${INPUT}', auto_detect = false,
    header = true, delim = ',', quote = '"', escape = '"', columns = {${columns}})`);
  return (sql) => connection.run(`COPY (${sql}) TO '${OUTPUT}' (HEADER)`);
}

function polars(engine: string): Query {
  const library: Polars = require("nodejs-polars");
  const schema = Object.fromEntries(COLUMNS.map(({ name, polars }) => [name, library[polars]]));
  return (sql) => {
    const clicks = library.scanCSV(INPUT, { hasHeader: true, schema });
    library.SQLContext({ clicks }).execute(sql).sinkCSV(OUTPUT).collectSync({ engine });
  };
}

const query = peer === "duckdb" ? await duckdb() : polars(peer);
await query(WARM_UP);
const start = performance.now();
await query(sql);
console.log(String(performance.now() - start));
