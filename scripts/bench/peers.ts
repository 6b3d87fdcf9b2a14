/** Installs DuckDB and Polars for the benchmark alone, outside the project. */
import { existsSync } from "node:fs";
import { runOrThrow } from "../process.ts";

export const DUCKDB_VERSION = "1.5.6-r.1";
export const POLARS_VERSION = "0.25.2";

/** Before Node.js 22, npm leaves out Polars's optional native package unless it is named. */
function nativePolars(): string {
  const processor = Deno.build.arch === "x86_64" ? "x64" : "arm64";
  return `nodejs-polars-${Deno.build.os}-${processor}${Deno.build.os === "linux" ? "-gnu" : ""}`;
}

/** Returns the folder under `cache` that holds the peers. */
export async function installPeers(cache: string): Promise<string> {
  const folder = `${cache}/duckdb-${DUCKDB_VERSION}-polars-${POLARS_VERSION}`;
  const marker = `${folder}/installed`;
  if (existsSync(marker)) return folder;
  console.error(`Installing the peers in ${folder}`);
  Deno.mkdirSync(folder, { recursive: true });
  await runOrThrow("npm", [
    ...["install", "--prefix", folder, "--save-exact", "--ignore-scripts", "--no-audit"],
    `@duckdb/node-api@${DUCKDB_VERSION}`,
    `nodejs-polars@${POLARS_VERSION}`,
    `${nativePolars()}@${POLARS_VERSION}`,
  ], { cwd: folder });
  Deno.writeTextFileSync(marker, "");
  return folder;
}
