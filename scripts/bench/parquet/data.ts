/** The click log as DuckDB writes it to Parquet with its usual settings. */
import { runOrThrow } from "../../process.ts";
import { CLICKS } from "../data/clicks.ts";
import { cachedFile, type Table } from "../data/data_set.ts";
import { duckdb, readCsv } from "../job.ts";
import { installLibraries } from "../peers.ts";
import { bash, inScratchFolder } from "../shell.ts";

function inSql(path: string): string {
  return path.replaceAll("'", "''");
}

export const PARQUET_CLICKS: Table = {
  file: "clicks.parquet",
  generation: CLICKS.generation,
  columns: CLICKS.columns,
  async write(path, rows, cache) {
    const source = readCsv({ ...CLICKS, file: inSql(await cachedFile(CLICKS, rows, cache)) });
    const { command } = duckdb({
      timed: `COPY (FROM ${source}) TO '${inSql(path)}' (FORMAT parquet)`,
    });
    const env = { PEERS: await installLibraries(cache) };
    await inScratchFolder(cache, async ({ cwd }) => {
      await runOrThrow("bash", bash(command), { cwd, env });
    });
  },
};
