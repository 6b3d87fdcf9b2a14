/** CSV to Parquet, beside DuckDB: the time, and the size of the file. */
import { CLICKS } from "./data/clicks.ts";
import type { Table } from "./data/data_set.ts";
import { EVENTS } from "./data/events.ts";
import { aq, duckdb, type Job, readCsv, reading, saving } from "./job.ts";
import { type Bench, fill, own, RATIO, ratioCell, run } from "./runner.ts";
import { cell } from "./sections.ts";
import { ResultTable, times, wholeUnits } from "./table.ts";

const OWN_FILE = "aq.parquet";
const PEER_FILE = "duckdb.parquet";

/** Sums a hash of each row with its number, so that the order counts too. */
function digest(file: string): string {
  return saving(`SELECT count(*), sum(hash(row))
    FROM read_parquet('${file}', file_row_number = true) AS row`);
}

function converting(name: string, table: Table): Job {
  const check = duckdb({ timed: digest(OWN_FILE) }).command;
  const ways = [
    aq(`aq_pp ${reading(table)} -o ${OWN_FILE}`, {
      before: `rm -f ${OWN_FILE}`,
      after: `test -z "$PEERS" || ${check}`,
    }),
    {
      ...duckdb({
        timed: `COPY (FROM ${readCsv(table)}) TO '${PEER_FILE}'`,
        after: digest(PEER_FILE),
      }),
      before: `rm -f ${PEER_FILE}`,
    },
  ];
  return { name, inputs: [table], ways };
}

export const PARQUET_OUT_JOBS: readonly Job[] = [
  converting("to-parquet: click log", CLICKS),
  converting("to-parquet: event log", EVENTS),
];

/** Removes a side's file, and returns the megabytes that it had. */
function takeSize(file: string, { shell }: Bench): number {
  const { size } = Deno.statSync(`${shell.cwd}/${file}`);
  Deno.removeSync(`${shell.cwd}/${file}`);
  return size / 1e6;
}

export function parquetOutTable(bench: Bench): Promise<ResultTable> {
  const table = new ResultTable(
    "Time and peak memory, and the size of each file. The size ratio is aq's over DuckDB's.",
    "job",
    [
      { title: "aq", width: 20 },
      { title: "DuckDB", width: 20 },
      RATIO,
      { title: "aq's file" },
      { title: "DuckDB's file" },
      { title: "size ratio" },
    ],
  );
  return fill(bench, table, PARQUET_OUT_JOBS, async (job) => {
    const results = await run(bench, job, ["DuckDB"]);
    const size = takeSize(OWN_FILE, bench);
    const peerSize = results.has("DuckDB") ? takeSize(PEER_FILE, bench) : undefined;
    return [
      cell(own(results)),
      cell(results.get("DuckDB")),
      ratioCell(results),
      wholeUnits(size, "MB"),
      wholeUnits(peerSize, "MB"),
      times(peerSize && size / peerSize),
    ];
  });
}
