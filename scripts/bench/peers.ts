/** Installs DuckDB, ClickHouse and Polars outside the project, and finds the other peers on the PATH. */
import { existsSync } from "node:fs";
import { runOrThrow } from "../process.ts";
import type { Side } from "./job.ts";
import { bash, quoted } from "./shell.ts";

const DUCKDB_VERSION = "1.5.6-r.1";
const CHDB_VERSION = "3.4.0";
/** The engine in that release of chdb. */
const CLICKHOUSE_VERSION = "26.7";
const POLARS_VERSION = "0.25.2";

export interface Peer {
  readonly side: Side;
  /** With the name. */
  readonly version: string;
  /** The variables through which its commands find it. */
  readonly environment?: Record<string, string>;
}

/** Before Node.js 22, npm leaves out Polars's optional native package unless it is named. */
function nativePolars(): string {
  const processor = Deno.build.arch === "x86_64" ? "x64" : "arm64";
  return `nodejs-polars-${Deno.build.os}-${processor}${Deno.build.os === "linux" ? "-gnu" : ""}`;
}

/** Returns the folder under `cache` that holds the peers. */
export async function installLibraries(cache: string): Promise<string> {
  const folder = `${cache}/duckdb-${DUCKDB_VERSION}-polars-${POLARS_VERSION}-chdb-${CHDB_VERSION}`;
  const marker = `${folder}/installed`;
  if (existsSync(marker)) return folder;
  console.error(`Installing the peers in ${folder}`);
  Deno.mkdirSync(folder, { recursive: true });
  await runOrThrow("npm", [
    ...["install", "--prefix", folder, "--save-exact", "--ignore-scripts", "--no-audit"],
    `@duckdb/node-api@${DUCKDB_VERSION}`,
    `chdb@${CHDB_VERSION}`,
    `nodejs-polars@${POLARS_VERSION}`,
    `${nativePolars()}@${POLARS_VERSION}`,
  ], { cwd: folder });
  Deno.writeTextFileSync(marker, "");
  return folder;
}

/** The first line that a program prints about its version, or nothing if it does not run. */
function versionOf(program: string, ...args: string[]): Promise<string> {
  const command = `${[program, ...args].map(quoted).join(" ")} 2>&1`;
  return runOrThrow("bash", bash(command)).then((printed) => printed.split("\n", 1)[0], () => "");
}

/** aq has a q of its own, which may come first on the PATH. */
async function originalQ(): Promise<Peer[]> {
  for (const folder of Deno.env.get("PATH")?.split(":") ?? []) {
    const path = `${folder}/q`;
    if (await versionOf(path, "--version") !== "q version 3.1.6") continue;
    return [{ side: "q 3.1.6", version: "q 3.1.6", environment: { ORIGINAL_Q: path } }];
  }
  console.error("q 3.1.6 is left out: it is not installed (Debian: python3-q-text-as-data)");
  return [];
}

async function tool(side: Side, program: string, ...args: string[]): Promise<Peer[]> {
  // GoAccess prints "GoAccess - 1.7."
  const version = (await versionOf(program, ...args)).replace(/ - (.*)\.$/, " $1");
  if (version !== "") return [{ side, version }];
  console.error(`${side} is left out: ${program} is not installed`);
  return [];
}

export async function findPeers(cache: string, withExtras: boolean): Promise<Peer[]> {
  const environment = { PEERS: await installLibraries(cache) };
  return [
    { side: "DuckDB", version: `DuckDB ${DUCKDB_VERSION}`, environment },
    {
      side: "ClickHouse",
      version: `ClickHouse ${CLICKHOUSE_VERSION} (chdb ${CHDB_VERSION})`,
      environment,
    },
    { side: "Polars", version: `nodejs-polars ${POLARS_VERSION}`, environment },
    ...await originalQ(),
    ...await tool("GoAccess", "goaccess", "--version"),
    ...withExtras ? await tool("mawk", "mawk", "-W", "version") : [],
    ...withExtras ? await tool("Miller", "mlr", "--version") : [],
  ];
}
