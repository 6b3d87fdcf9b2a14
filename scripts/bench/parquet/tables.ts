/** The tables of `deno task bench parquet`. */
import type { Job } from "../job.ts";
import { type Bench, fill, own, RATIO, ratioCell, run } from "../runner.ts";
import { cell, wide } from "../sections.ts";
import { ResultTable, times } from "../table.ts";
import { READING_JOBS } from "./reading.ts";

export const PARQUET_JOBS: readonly Job[] = [...READING_JOBS];

function readingTable(bench: Bench): Promise<ResultTable> {
  const rivals = (["DuckDB", "ClickHouse"] as const).filter((side) => bench.peers.includes(side));
  const table = new ResultTable(
    "Grouping from Parquet. The ratio is the fastest peer's time over aq's; below 1, aq loses.",
    "job",
    [wide("aq"), wide("aq, CSV"), { title: "gain over CSV" }, ...rivals.map(wide), RATIO],
  );
  return fill(bench, table, READING_JOBS, async (job) => {
    const results = await run(bench, job, ["aq, CSV", ...rivals]);
    const [parquet, csv] = [own(results), results.get("aq, CSV")!];
    return [
      cell(parquet),
      cell(csv),
      times(csv.milliseconds / parquet.milliseconds),
      ...rivals.map((side) => cell(results.get(side))),
      ratioCell(results),
    ];
  });
}

export async function parquetTables(bench: Bench): Promise<ResultTable[]> {
  return [await readingTable(bench)];
}
