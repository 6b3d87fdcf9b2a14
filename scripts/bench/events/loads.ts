/** Loading the events. Each run has a new server, or a new process of the peer's. */
import { clickhouse, fileOf, intoOutfile } from "../clickhouse.ts";
import type { Table } from "../data/data_set.ts";
import { EVENT_SHARES, EVENTS } from "../data/events.ts";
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
} from "../job.ts";

export const SPEC = `@PKey: s:user
@Table:hit i,tkey:time s:event s:page f:amount
@Var: i:last i:step l,+add:visits l,+add:viewed l,+add:carted l,+add:bought f,+add:total
  l,+add:users l,+add:events l,+add:seconds l,+add:letters
`;

export const ORDER = "aq_udb -ord web:hit";
export const COLUMNS = '"user", "time", event, page, amount';
export const BY_USER_AND_TIME = 'ORDER BY "user", "time"';

const EVENT_NAMES = Object.keys(EVENT_SHARES).map((name) => `'${name}'`).join(", ");
/** The type of the column `event`, in both engines. */
export const EVENT_TYPE = `ENUM(${EVENT_NAMES})`;

/** ClickHouse reads the event faster as an enum than as a string, and slower as LowCardinality. */
export const EVENT_FILE = fileOf(EVENTS)
  .replace("event String", `event ${EVENT_TYPE.replaceAll("'", "''")}`);

export function importing(table: Table, option = "-imp"): string {
  return `aq_pp ${reading(table, "time user event page amount")} ${option} web:hit`;
}

/** A load's answer is a total of each column. */
export const TOTALS = {
  aq: `aq_udb -exp web:var -pp . -eval users 'users + 1' -endpp -pp hit \
    -eval events 'events + 1' -eval seconds 'seconds + time' -eval total 'total + amount' \
    -eval letters 'letters + SLeng(event) + SLeng(page)' -endpp \
    -o ${OUTPUT} -c users events seconds total letters`,
  sql: `SELECT count(DISTINCT "user"), count(*), sum("time"), sum(amount),
    sum(length(event::VARCHAR) + length(page)) FROM hit`,
};

function inDuckDb(order = ""): Way {
  const timed = `CREATE TABLE hit AS SELECT ${COLUMNS} FROM ${readCsv(EVENTS)} ${order}`;
  return duckdb({ before: order ? undefined : ANY_ORDER, timed, after: saving(TOTALS.sql) });
}

/** A MergeTree table loads more slowly, also where the rows must be sorted. */
function inClickHouse(order = ""): Way {
  return clickhouse({
    before: `SET max_insert_threads = ${navigator.hardwareConcurrency}`,
    timed: `CREATE TABLE hit ENGINE = Memory AS SELECT ${COLUMNS} FROM ${EVENT_FILE} ${order}`,
    after: intoOutfile(TOTALS.sql),
  });
}

const ON_NEW_SERVER = { spec: SPEC, after: TOTALS.aq };

export const LOADS: readonly Job[] = [
  {
    name: "events: load",
    inputs: [EVENTS],
    ways: [aq(importing(EVENTS), ON_NEW_SERVER), inDuckDb(), inClickHouse()],
  },
  {
    name: "events: load and order",
    inputs: [EVENTS],
    ways: [
      aq(`${importing(EVENTS)}; ${ORDER}`, ON_NEW_SERVER),
      inDuckDb(BY_USER_AND_TIME),
      inClickHouse(BY_USER_AND_TIME),
    ],
  },
];
