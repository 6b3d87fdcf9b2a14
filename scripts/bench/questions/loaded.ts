/** The one-line questions that go to the loaded events. The peers' tables are in events/layouts.ts. */
import { EVENTS } from "../data/events.ts";
import {
  clickhouse,
  duckdb,
  groupings,
  IN_STORED_ORDER,
  type Query,
  type Question,
} from "../events/questions.ts";
import { aq, OUTPUT, type Way } from "../job.ts";

/** How many times as fast as the faster peer aq is meant to be. */
export interface Targeted {
  readonly target: number;
}

const GAP_SECONDS = 1800;
const WINDOW_SECONDS = 3600;
const LONGER_THAN_THE_LOG = 1_000_000_000;
const DAY_SECONDS = 86_400;

function asking(options: string): Way {
  return aq(`aq_udb ${options} -o ${OUTPUT}`);
}

const FUNNEL_STEPS = `-funnel web:hit -step 'event == "view"' -step 'event == "cart"' \
  -step 'event == "buy"'`;

/** `counts` gives one row, with the list `reached` of the users at each step. */
function duckDbSteps(counts: string): Query {
  return duckdb(`SELECT step, reached[step], reached[step] / reached[1]
    FROM (${counts}), range(1, 4) AS steps(step) ORDER BY step`);
}

function clickHouseSteps(counts: string): Query[] {
  return groupings(`SELECT step, reached[step], reached[step] / reached[1]
    FROM (${counts}) ARRAY JOIN [1, 2, 3] AS step`);
}

function windowFunnel(seconds: number): Query[] {
  return clickHouseSteps(`SELECT [countIf(level >= 1), countIf(level >= 2), countIf(level >= 3)]
    AS reached FROM (
      SELECT windowFunnel(${seconds})(time, event = 'view', event = 'cart', event = 'buy') AS level
      FROM hit GROUP BY user)`);
}

/** A user has taken all three steps if some cart lies between the first view and the last buy. */
const FUNNEL: Question & Targeted = {
  name: "questions: funnel",
  target: 5,
  inputs: [EVENTS],
  ways: [
    asking(FUNNEL_STEPS),
    duckDbSteps(`SELECT [count(viewed), count(carted), count(*) FILTER (carted < bought)] AS reached
      FROM (
        SELECT viewed, bought, list_min(list_filter(carts, lambda cart: cart > viewed)) AS carted
        FROM (SELECT min("time") FILTER (event = 'view') AS viewed,
          list("time") FILTER (event = 'cart') AS carts,
          max("time") FILTER (event = 'buy') AS bought
          FROM hit WHERE event IN ('view', 'cart', 'buy') GROUP BY "user"))`),
    ...windowFunnel(LONGER_THAN_THE_LOG),
    ...clickHouseSteps(`SELECT
      [count(), countIf(carted > 0), countIf(carted > 0 AND carted < bought)] AS reached
      FROM (SELECT minIf(time, event = 'view') AS viewed, maxIf(time, event = 'buy') AS bought,
        arrayMin(arrayFilter(cart -> cart > viewed, groupArrayIf(time, event = 'cart'))) AS carted
        FROM hit GROUP BY user HAVING viewed > 0)`),
  ],
};

/** Around any cart, the shortest funnel runs from the view before it to the buy after it. */
const WINDOWED_FUNNEL: Question & Targeted = {
  name: "questions: funnel within an hour",
  target: 5,
  inputs: [EVENTS],
  ways: [
    asking(`${FUNNEL_STEPS} -within ${WINDOW_SECONDS}`),
    duckDbSteps(`SELECT [
        (SELECT count(DISTINCT "user") FROM hit WHERE event = 'view'),
        count(DISTINCT cart."user") FILTER (cart."time" <= seen."time" + ${WINDOW_SECONDS}),
        count(DISTINCT cart."user") FILTER (buy."time" <= seen."time" + ${WINDOW_SECONDS})
      ] AS reached
      FROM (FROM hit WHERE event = 'cart') AS cart
      ASOF JOIN (FROM hit WHERE event = 'view') AS seen
        ON cart."user" = seen."user" AND cart."time" > seen."time"
      ASOF LEFT JOIN (FROM hit WHERE event = 'buy') AS buy
        ON cart."user" = buy."user" AND cart."time" < buy."time"`),
    ...windowFunnel(WINDOW_SECONDS),
  ],
};

/** A cohort is at its largest in period 0. */
const COHORT_SHARE = "count(*) / max(count(*)) OVER (PARTITION BY first_day)";

/** ClickHouse's `retention` follows one cohort, and so would need a call for each day. */
function cohortsOf(days: string): Query[] {
  return groupings(`SELECT toDate(first_day), day - first_day AS period, count(*), ${COHORT_SHARE}
    FROM (SELECT ${days} AS days, arrayMin(days) AS first_day FROM hit GROUP BY user)
    ARRAY JOIN days AS day GROUP BY first_day, period`);
}

const RETENTION: Question & Targeted = {
  name: "questions: retention by day",
  target: 4,
  inputs: [EVENTS],
  ways: [
    asking("-retain web:hit -every day"),
    duckdb(`SELECT DATE '1970-01-01' + first_day::INTEGER, day - first_day AS period, count(*),
      ${COHORT_SHARE} FROM (SELECT min(day) AS first_day, unnest(list(day)) AS day FROM (
        SELECT DISTINCT "user", "time" // ${DAY_SECONDS} AS day FROM hit) GROUP BY "user")
      GROUP BY first_day, period`),
    ...cohortsOf(`groupUniqArray(toUInt16(intDiv(time, ${DAY_SECONDS})))`),
    ...cohortsOf(`arrayDistinct(groupArray(toUInt16(intDiv(time, ${DAY_SECONDS}))))`),
  ],
  keyColumns: 2,
};

/** A window with no order of its own streams over DuckDB's rows as they are stored. */
const STARTS_VISIT = `"user" != lag("user", 1, '') OVER ()
  OR "time" > lag("time") OVER () + ${GAP_SECONDS}`;

function visitsOf(times: string): string {
  return `SELECT length(visit) AS hits, count(), sum(visit[-1] - visit[1])
    FROM (SELECT ${times} AS times FROM hit GROUP BY user)
    ARRAY JOIN arraySplit((time, gap) -> gap > ${GAP_SECONDS}, times, arrayDifference(times))
      AS visit GROUP BY hits`;
}

/** Only in the stored order does groupArray keep the order of the rows, and need no sort. */
function inStoredOrder(query: string): Query {
  return clickhouse(`${query.replace("FROM hit", "FROM merge_tree")} ${IN_STORED_ORDER}`);
}

const VISITS: Question & Targeted = {
  name: "questions: visits by length",
  target: 3,
  inputs: [EVENTS],
  ways: [
    asking("-visits web:hit -by hits SUM:seconds"),
    duckdb(`SELECT hits, count(*), sum(seconds) FROM (
      SELECT is_last, if(is_first, 1, place - lag(place) OVER () + 1) AS hits,
        if(is_first, 0, "time"::BIGINT - lag("time") OVER ()) AS seconds
      FROM (SELECT *, lead(is_first, 1, true) OVER () AS is_last FROM (
        SELECT "time", row_number() OVER () AS place, ${STARTS_VISIT} AS is_first FROM hit))
      WHERE is_first OR is_last) WHERE is_last GROUP BY hits`),
    inStoredOrder(visitsOf("groupArray(time)")),
    ...groupings(visitsOf("arraySort(groupArray(time))")),
  ],
  keyColumns: 1,
};

const PATHS: Question & Targeted = {
  name: "questions: paths of three steps",
  target: 3,
  inputs: [EVENTS],
  ways: [
    asking("-paths web:hit event"),
    duckdb(`SELECT step_1, step_2, event, count(*) AS n FROM (
      SELECT lag(event, 2) OVER () AS step_1, lag(event) OVER () AS step_2, event,
        is_first OR lag(is_first) OVER () AS is_broken
      FROM (SELECT event, ${STARTS_VISIT} AS is_first FROM hit))
      WHERE NOT is_broken GROUP BY ALL ORDER BY n DESC`),
    inStoredOrder(`SELECT step_1, step_2, step_3, count() AS n
      FROM (SELECT groupArray(event) AS steps,
        arrayMap(gap -> gap <= ${GAP_SECONDS}, arrayDifference(groupArray(time))) AS follows
        FROM hit GROUP BY user)
      ARRAY JOIN steps AS step_1, arrayRotateLeft(steps, 1) AS step_2,
        arrayRotateLeft(steps, 2) AS step_3, arrayShiftLeft(follows, 1) AS has_second,
        arrayShiftLeft(follows, 2) AS has_third
      WHERE has_second AND has_third GROUP BY step_1, step_2, step_3 ORDER BY n DESC`),
  ],
  keyColumns: 3,
};

const BY_PAGE: Question & Targeted = {
  name: "questions: totals by page",
  target: 1,
  inputs: [EVENTS],
  ways: [
    asking("-exp web:hit -by page SUM:amount"),
    duckdb("SELECT page, count(*), sum(amount) FROM hit GROUP BY page"),
    clickhouse("SELECT page, count(), sum(amount) FROM memory GROUP BY page"),
    clickhouse("SELECT page, count(), sum(amount) FROM merge_tree GROUP BY page"),
  ],
  keyColumns: 1,
};

export const LOADED_QUESTIONS = [FUNNEL, WINDOWED_FUNNEL, RETENTION, VISITS, PATHS, BY_PAGE];
