/** The tables in which the peers hold the events for the questions, all sorted by user and time. */
import { EVENTS } from "../data/events.ts";
import { readCsv } from "../job.ts";
import type { SqlEngine } from "../sql_engines.ts";
import { BY_USER_AND_TIME, COLUMNS, EVENT_FILE, EVENT_TYPE } from "./loads.ts";

export const LAYOUTS: Record<SqlEngine, string> = {
  DuckDB: `CREATE TABLE hit AS SELECT "user", "time", event::${EVENT_TYPE} AS event, page, amount
    FROM ${readCsv(EVENTS)} ${BY_USER_AND_TIME}`,
  // The MergeTree table is written as one part, so that no merge runs beside the questions.
  ClickHouse: `CREATE TABLE memory (user String, time UInt32, event ${EVENT_TYPE},
        page LowCardinality(String), amount Float64) ENGINE = Memory
      AS SELECT ${COLUMNS} FROM ${EVENT_FILE} ${BY_USER_AND_TIME}
      SETTINGS min_insert_block_size_rows = 65536;
    CREATE TABLE merge_tree ENGINE = MergeTree ORDER BY (user, time) AS SELECT * FROM memory
      SETTINGS max_insert_threads = 1, min_insert_block_size_rows = 1e12,
        min_insert_block_size_bytes = 0`,
};
