/** The questions that are put to the loaded events. The peers' tables are in layouts.ts. */
import { intoOutfile } from "../clickhouse.ts";
import { EVENTS, NEW_EVENTS, userName } from "../data/events.ts";
import { aq, type Entrant, type Job, OUTPUT, readCsv, saving, type Way } from "../job.ts";
import type { SqlEngine } from "../sql_engines.ts";
import { EVENT_TYPE, importing, ORDER } from "./loads.ts";

/** A peer's way to answer from its loaded tables. */
export interface Query extends Entrant {
  readonly side: SqlEngine;
  readonly sql: string;
}

export type Question = Job<Way | Query>;

export function duckdb(query: string): Query {
  return { side: "DuckDB", sql: saving(query) };
}

export function clickhouse(query: string): Query {
  return { side: "ClickHouse", sql: intoOutfile(query) };
}

export const IN_STORED_ORDER = "SETTINGS optimize_aggregation_in_order = 1";

/** ClickHouse's two ways to group `hit` by user: by a hash table, and in the stored order. */
export function groupings(query: string): Query[] {
  const from = (table: string) => query.replace("FROM hit", `FROM ${table}`);
  return [
    clickhouse(from("memory")),
    clickhouse(`${from("merge_tree")} ${IN_STORED_ORDER}`),
  ];
}

const EMPTY_REQUEST: Way = {
  side: "empty request",
  command: "aq_udb -probe web",
  hasNoAnswer: true,
};

const COUNT_VISITS = `aq_udb -exp web:var -var visits 0 -pp hit -bvar last 0 \
  -if -filt 'time - last > 1800' -eval visits 'visits + 1' -endif -eval last time -endpp \
  -o ${OUTPUT} -c visits`;

const VISITS: Question = {
  name: "events: total visits",
  inputs: [EVENTS],
  ways: [
    aq(COUNT_VISITS),
    // A window with no order of its own streams over the rows as they are stored.
    duckdb(`SELECT count(*) FILTER (is_new) FROM (SELECT "user" != lag("user", 1, '') OVER ()
      OR "time" > lag("time") OVER () + 1800 AS is_new FROM hit)`),
    // Only in the stored order does groupArray keep the order of the rows, and need no sort.
    clickhouse(`SELECT sum(visits) FROM (SELECT
      1 + arrayCount(gap -> gap > 1800, arrayDifference(groupArray(time))) AS visits
      FROM merge_tree GROUP BY user) ${IN_STORED_ORDER}`),
    ...groupings(`SELECT sum(visits) FROM (SELECT
      1 + arrayCount(gap -> gap > 1800, arrayDifference(arraySort(groupArray(time)))) AS visits
      FROM hit GROUP BY user)`),
  ],
};

/** A user has taken all three steps if some cart lies between the first view and the last buy. */
const FUNNEL: Question = {
  name: "events: three-step funnel",
  inputs: [EVENTS],
  ways: [
    aq(`aq_udb -exp web:var -var viewed 0 -var carted 0 -var bought 0 -pp hit -bvar step 0 \
      -if -filt 'step == 0 && event == "view"' -eval step 1 -eval viewed 'viewed + 1' \
      -elif -filt 'step == 1 && event == "cart"' -eval step 2 -eval carted 'carted + 1' \
      -elif -filt 'step == 2 && event == "buy"' -eval step 3 -eval bought 'bought + 1' \
      -endif -endpp -o ${OUTPUT} -c viewed carted bought`),
    duckdb(`SELECT count(viewed), count(carted), count(*) FILTER (carted < bought) FROM (
      SELECT viewed, bought, list_min(list_filter(carts, lambda cart: cart > viewed)) AS carted
      FROM (SELECT min("time") FILTER (event = 'view') AS viewed,
        list("time") FILTER (event = 'cart') AS carts, max("time") FILTER (event = 'buy') AS bought
        FROM hit WHERE event IN ('view', 'cart', 'buy') GROUP BY "user"))`),
    ...groupings(`SELECT countIf(step >= 1), countIf(step >= 2), countIf(step >= 3) FROM (
      SELECT windowFunnel(1000000000)(time, event = 'view', event = 'cart', event = 'buy') AS step
      FROM hit GROUP BY user)`),
    ...groupings(`SELECT count(), countIf(carted > 0), countIf(carted > 0 AND carted < bought)
      FROM (SELECT minIf(time, event = 'view') AS viewed, maxIf(time, event = 'buy') AS bought,
        arrayMin(arrayFilter(cart -> cart > viewed, groupArrayIf(time, event = 'cart'))) AS carted
        FROM hit GROUP BY user HAVING viewed > 0)`),
  ],
};

const FILTERED_SUM: Question = {
  name: "events: filtered sum",
  inputs: [EVENTS],
  ways: [
    aq(`aq_udb -exp web:var -var total 0 -pp hit -filt 'event == "buy"' \
      -eval total 'total + amount' -endpp -o ${OUTPUT} -c total`),
    duckdb(`SELECT sum(amount) FROM hit WHERE event = 'buy'::${EVENT_TYPE}`),
    clickhouse("SELECT sumIf(amount, event = 'buy') FROM memory"),
  ],
};

/** At full size, this user has about 100 events. */
const USER = userName(10_000);

function rowsOfUser(table: string): string {
  return `SELECT * FROM ${table} WHERE "user" = '${USER}' ORDER BY "time"`;
}

const ONE_KEY: Question = {
  name: "events: one key's rows",
  inputs: [EVENTS],
  ways: [
    aq(`aq_udb -exp web:hit -filt 'user == "${USER}"' -o ${OUTPUT}`),
    EMPTY_REQUEST,
    duckdb(rowsOfUser("hit")),
    clickhouse(rowsOfUser("merge_tree")),
  ],
};

const SECOND_ORDER: Question = {
  name: "events: a second -ord",
  inputs: [EVENTS],
  ways: [aq(ORDER, { hasNoAnswer: true }), EMPTY_REQUEST],
};

/** Every run imports the same rows, which add visits only the first time. */
const SMALL_IMPORT: Question = {
  name: "events: add 1,000, order, visits",
  inputs: [EVENTS, NEW_EVENTS],
  ways: [
    aq(`${importing(NEW_EVENTS)}; ${ORDER}; ${COUNT_VISITS}`),
    {
      ...duckdb(`SELECT count(*) FILTER (gap > 1800) FROM (
        SELECT "time" - lag("time", 1, 0) OVER (PARTITION BY "user" ORDER BY "time") AS gap FROM (
          SELECT "user", "time" FROM hit
          UNION ALL SELECT "user", "time" FROM ${readCsv(NEW_EVENTS)}))`),
      isUntimed: true,
    },
  ],
};

/** In the order of asking. The last changes aq's table, so a new question goes before it. */
export const QUESTIONS: readonly Question[] = [
  VISITS,
  FUNNEL,
  FILTERED_SUM,
  ONE_KEY,
  SECOND_ORDER,
  SMALL_IMPORT,
];
