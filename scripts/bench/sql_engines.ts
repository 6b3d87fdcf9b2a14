/** DuckDB and ClickHouse inside this process, each warmed by a first query. */
import { createRequire } from "node:module";

export type SqlEngine = keyof typeof OPENERS;

export interface Connection extends Disposable {
  /** Runs one statement, or several that are separated by semicolons. */
  run(sql: string): unknown;
}

// The libraries are not among the project's dependencies, so the parts in use are typed here.
interface DuckDb {
  DuckDBInstance: {
    create(): Promise<{
      connect(): Promise<{ run(sql: string): Promise<unknown>; closeSync(): void }>;
    }>;
  };
}

interface ChDb {
  Session: new () => { query(sql: string): string; close(): void };
}

/** Loads a library from the folder in which the peers are installed. */
export const requirePeer = createRequire(`${Deno.env.get("PEERS")}/package.json`);

/** Writes a file for a peer's first query, and returns its name. */
export function warmUpFile(): string {
  const file = "warm_up.csv";
  Deno.writeTextFileSync(file, "a,b\n1,2\n");
  return file;
}

async function openDuckDb(): Promise<Connection> {
  const { DuckDBInstance }: DuckDb = requirePeer("@duckdb/node-api");
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`COPY (FROM '${warmUpFile()}') TO '/dev/null' (FORMAT csv)`);
  return { run: (sql) => connection.run(sql), [Symbol.dispose]: () => connection.closeSync() };
}

/** Its tables lie in a temporary folder, which closing removes. */
function openClickHouse(): Connection {
  const { Session }: ChDb = requirePeer("chdb");
  const session = new Session();
  session.query(`SELECT a, sum(b) FROM file('${warmUpFile()}') GROUP BY a ORDER BY a`);
  return { run: (sql) => session.query(sql), [Symbol.dispose]: () => session.close() };
}

const OPENERS = { DuckDB: openDuckDb, ClickHouse: openClickHouse };

export async function connect(engine: SqlEngine): Promise<Connection> {
  return await OPENERS[engine]();
}
