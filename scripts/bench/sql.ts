/** `deno task bench sql`: the same queries on the event log, in aq_sql, q and the peers. */
import { clickhouse, fileOf } from "./clickhouse.ts";
import { PAGES } from "./data/shapes.ts";
import type { Table } from "./data/data_set.ts";
import { EVENTS } from "./data/events.ts";
import { ANY_ORDER, aq, duckdb, type Job, OUTPUT, readCsv, saving } from "./job.ts";
import { type Bench, fill, own, RATIO, ratioCell, run, standing } from "./runner.ts";
import { cell, wide } from "./sections.ts";
import { quoted } from "./shell.ts";
import { ResultTable, times } from "./table.ts";

/** `from` gives a side's way to name a table. */
type Sql = (from: (table: Table) => string) => string;

/** aq detects the columns. The peers are given them, and need keep no order of rows. */
function sqlJob(name: string, inputs: readonly Table[], sql: Sql, keyColumns?: number): Job {
  const query = quoted(sql(({ file }) => file));
  const ways = [
    aq(`aq_sql ${query} -o ${OUTPUT}`),
    aq(`aq q -H -O -d , ${query} > ${OUTPUT}`, { side: "aq, q" }),
    duckdb({ before: ANY_ORDER, timed: saving(sql((table) => readCsv(table))) }),
    clickhouse(sql((table) => fileOf(table))),
  ];
  return { name: `sql: ${name}`, inputs, ways, keyColumns };
}

const FILTERED_GROUPS: Sql = (from) =>
  `SELECT country, count(*), sum(amount), avg(amount) FROM ${from(EVENTS)}
    WHERE status = 200 AND event != 'view' GROUP BY country`;

/** The further keys settle ties, so that there is one answer. */
const TOP_TEN: Sql = (from) =>
  `SELECT time, "user", page, amount FROM ${from(EVENTS)}
    ORDER BY amount DESC, time, "user" LIMIT 10`;

const FILTERED_JOIN: Sql = (from) =>
  `SELECT p.topic, count(*), sum(e.amount) FROM ${from(EVENTS)} AS e
    JOIN ${from(PAGES)} AS p ON e.page = p.page WHERE e.event = 'buy' GROUP BY p.topic`;

export const SQL_JOBS: readonly Job[] = [
  sqlJob("filtered GROUP BY", [EVENTS], FILTERED_GROUPS, 1),
  sqlJob("top ten", [EVENTS], TOP_TEN),
  sqlJob("filtered join", [EVENTS, PAGES], FILTERED_JOIN, 1),
];

export function sqlTable(bench: Bench): Promise<ResultTable> {
  const rivals = (["DuckDB", "ClickHouse"] as const).filter((side) => bench.peers.includes(side));
  const table = new ResultTable(
    "Time and peak memory. A ratio is the faster peer's time over aq_sql's or q's; below 1, aq loses.",
    "job",
    [wide("aq_sql"), wide("q"), ...rivals.map(wide), RATIO, { title: "ratio of q" }],
  );
  return fill(bench, table, SQL_JOBS, async (job) => {
    const results = await run(bench, job, ["aq, q", ...rivals]);
    const inQ = results.get("aq, q")!;
    return [
      ...[own(results), inQ, ...rivals.map((side) => results.get(side))].map(cell),
      ratioCell(results),
      times(standing(new Map([...results, ["aq", inQ]])).ratio),
    ];
  });
}
