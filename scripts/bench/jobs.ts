/** The jobs of the main table. */
import { CLICKS, UNORDERED_CLICKS } from "./data/clicks.ts";
import type { Table } from "./data/data_set.ts";
import { aq, duckdb, type Job, OUTPUT, polars, readCsv, reading, saving } from "./job.ts";

function onClicks(query: string) {
  return duckdb({ timed: saving(`WITH clicks AS (FROM ${readCsv(CLICKS)}) ${query}`) });
}

function bothPeers(query: string) {
  return [onClicks(query), ...polars([CLICKS], query)];
}

const importing = (table: Table) =>
  `aq_pp ${reading(table, "time user page status bytes price")} -imp web:hit`;
const creating = (table: Table) =>
  `CREATE TABLE hit AS SELECT "user", "time", page, status, bytes, price FROM ${readCsv(table)}`;

export const JOBS: readonly Job[] = [
  {
    name: "statistics by country",
    inputs: [CLICKS],
    ways: [
      aq(`aq_cnt ${reading(CLICKS, "country price")} -kX ${OUTPUT} - country STATS:price`),
      onClicks(`SELECT country, count(*), sum(price), avg(price), stddev_pop(price),
      min(price), max(price) FROM clicks GROUP BY country`),
      // Polars gives the sample deviation, which is scaled here to the population's.
      ...polars(
        [CLICKS],
        `SELECT country, n, total, mean, coalesce(spread * sqrt((n - 1.0) / n), 0) AS deviation,
      low, high FROM (SELECT country, count(*) AS n, sum(price) AS total, avg(price) AS mean,
      stddev(price) AS spread, min(price) AS low, max(price) AS high
      FROM clicks GROUP BY country) AS groups`,
      ),
    ],
    keyColumns: 1,
  },
  {
    name: "count by user",
    inputs: [CLICKS],
    ways: [
      aq(`aq_cnt ${reading(CLICKS, "user")} -kX ${OUTPUT} - user`),
      ...bothPeers('SELECT "user", count(*) AS n FROM clicks GROUP BY "user"'),
    ],
    keyColumns: 1,
  },
  {
    name: "filter, compute, project",
    inputs: [CLICKS],
    ways: [
      aq(`aq_pp ${reading(CLICKS, "time user page status bytes price")} \
        -filt 'status == 200 && bytes > 20000' -eval f:gross 'price * 1.2' \
        -o ${OUTPUT} -c time user page gross`),
      ...bothPeers(`SELECT "time", "user", page, price * 1.2 AS gross FROM clicks
        WHERE status = 200 AND bytes > 20000`),
    ],
  },
  {
    name: "Udb load",
    inputs: [CLICKS],
    ways: [
      aq(importing(CLICKS), {
        needsServer: true,
        after: `aq_udb -exp web:hit -o,fmt_short ${OUTPUT} -c user time page status bytes price`,
      }),
      duckdb({ timed: creating(CLICKS), after: saving("FROM hit") }),
    ],
    keyColumns: 5,
  },
  {
    name: "Udb order and visits per user",
    inputs: [UNORDERED_CLICKS],
    ways: [
      aq(
        `aq_udb -ord web:hit time
        aq_udb -exp web -pp hit -bvar previous 0 -bvar visits 0 \
          -if -filt 'time - previous > 1800' -eval visits 'visits + 1' -endif \
          -eval previous time -endpp -o ${OUTPUT} -c user visits`,
        { needsServer: true, before: importing(UNORDERED_CLICKS) },
      ),
      duckdb({
        before: creating(UNORDERED_CLICKS),
        timed: saving(`SELECT "user", count(*) FILTER (gap > 1800) FROM (
          SELECT "user", "time" - lag("time", 1, 0) OVER (PARTITION BY "user" ORDER BY "time") AS gap
          FROM hit) GROUP BY "user"`),
      }),
    ],
    keyColumns: 1,
  },
];
