/** The Udb jobs. Each run of aq's has a new server, with the spec in server.ts. */
import { clickhouse, fileOf, intoOutfile } from "./clickhouse.ts";
import { CLICKS, UNORDERED_CLICKS } from "./data/clicks.ts";
import type { Table } from "./data/data_set.ts";
import {
  ANY_ORDER,
  aq,
  duckdb,
  type Job,
  OUTPUT,
  readCsv,
  reading,
  saving,
  type Way,
} from "./job.ts";
import { CLICK_SPEC } from "./server.ts";

function importing(table: Table): string {
  return `aq_pp ${reading(table, "time user page status bytes price")} -imp web:hit`;
}

function creating(table: Table): string {
  return `CREATE TABLE hit AS SELECT "user", "time", page, status, bytes, price
    FROM ${readCsv(table)}`;
}

function creatingInMemory(table: Table): string {
  return `CREATE TABLE hit ENGINE = Memory AS SELECT user, time, page, status, bytes, price
    FROM ${fileOf(table)}`;
}

export const UDB_LOAD: Job = {
  name: "Udb load",
  inputs: [CLICKS],
  ways: [
    aq(importing(CLICKS), {
      spec: CLICK_SPEC,
      after: `aq_udb -exp web:hit -o,fmt_short ${OUTPUT} -c user time page status bytes price`,
    }),
    duckdb({ timed: creating(CLICKS), after: saving("FROM hit") }),
    duckdb({ before: ANY_ORDER, timed: creating(CLICKS), after: saving("FROM hit") }),
    clickhouse({ timed: creatingInMemory(CLICKS), after: intoOutfile("SELECT * FROM hit") }),
  ],
  keyColumns: 5,
};

const ORDER_AND_VISITS = `aq_udb -ord web:hit time
  aq_udb -exp web -pp hit -bvar previous 0 -bvar visits 0 \
    -if -filt 'time - previous > 1800' -eval visits 'visits + 1' -endif \
    -eval previous time -endpp -o ${OUTPUT} -c user visits`;

function onLoadedTable(query: string): Way {
  return duckdb({ before: `${creating(UNORDERED_CLICKS)}; ${ANY_ORDER}`, timed: saving(query) });
}

export const UDB_VISITS: Job = {
  name: "Udb order and visits per user",
  inputs: [UNORDERED_CLICKS],
  ways: [
    aq(ORDER_AND_VISITS, { spec: CLICK_SPEC, before: importing(UNORDERED_CLICKS) }),
    onLoadedTable(`SELECT "user", count(*) FILTER (gap > 1800) FROM (
      SELECT "user", "time" - lag("time", 1, 0) OVER (PARTITION BY "user" ORDER BY "time") AS gap
      FROM hit) GROUP BY "user"`),
    onLoadedTable(`SELECT "user",
      len(list_filter(times, lambda moment, place: place = 1 OR moment - times[place - 1] > 1800))
      FROM (SELECT "user", list_sort(list("time")) AS times FROM hit GROUP BY "user")`),
    clickhouse({
      before: creatingInMemory(UNORDERED_CLICKS),
      timed: intoOutfile(`SELECT user,
        1 + arrayCount(gap -> gap > 1800, arrayDifference(arraySort(groupArray(time))))
        FROM hit GROUP BY user`),
    }),
  ],
  keyColumns: 1,
};
