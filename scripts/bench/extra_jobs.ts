/** The jobs of `--extras`. */
import { clickhouse, fileOf, IN_ORDER } from "./clickhouse.ts";
import { CLICKS } from "./data/clicks.ts";
import { LEDGER } from "./data/ledger.ts";
import { BAD_ROWS, LONG_FIELDS, STRAY_QUOTE } from "./data/shapes.ts";
import { allPeers, counting, rewriting, statistics } from "./file_jobs.ts";
import { aq, duckdb, type Job, OUTPUT, readCsv, reading, withSides } from "./job.ts";
import { COUNT, FILTER, JOIN, PIPED, REWRITE, STATISTICS } from "./main_jobs.ts";

/** What no job can beat. */
export const FLOORS: readonly Job[] = [
  {
    name: "read the file with cat",
    inputs: [CLICKS],
    ways: [aq(`cat ${CLICKS.file} > /dev/null`)],
  },
  { name: "start-up: aq_pp on one row", inputs: [], ways: [aq("aq_pp -d s:word <<< word")] },
];

/** The jobs whose memory should not depend on the number of rows. */
export const STREAMING_JOBS = [STATISTICS, FILTER, REWRITE, JOIN, PIPED];

export interface Variant extends Job {
  /** The job of the main table that does the like on plain input. */
  readonly plain: Job;
}

const LEDGER_FILTER: Job = {
  name: "ledger: filter, compute, project",
  inputs: [LEDGER],
  ways: [
    aq(`aq_pp ${reading(LEDGER, "account change0 serial4 note5 change7 amount9")} \
      -filt 'change0 > -60000 && change7 < 10000' -eval f:gross 'amount9 * 1.2' \
      -o ${OUTPUT} -c account serial4 note5 gross`),
    ...allPeers(
      LEDGER,
      `SELECT account, serial4, note5, amount9 * 1.2 AS gross FROM input
        WHERE change0 > -60000 AND change7 < 10000`,
      IN_ORDER,
    ),
  ],
};

const WITH_VARIABLE: Job = {
  name: "filter with a running total",
  inputs: [CLICKS],
  ways: [
    aq(`aq_pp ${reading(CLICKS, "time user page status bytes price")} -var l:total 0 \
      -filt 'status == 200 && bytes > 20000' -eval f:gross 'price * 1.2' \
      -eval total 'total + bytes' -o ${OUTPUT} -c total user page gross`),
    duckdb(`SELECT sum(bytes) OVER (ROWS UNBOUNDED PRECEDING), "user", page, price * 1.2
      FROM ${readCsv(CLICKS)} WHERE status = 200 AND bytes > 20000`),
    clickhouse(`SELECT sum(bytes) OVER (ROWS UNBOUNDED PRECEDING), user, page, price * 1.2
      FROM ${fileOf(CLICKS)} WHERE status = 200 AND bytes > 20000 ${IN_ORDER}`),
  ],
};

/** Polars refuses a stray quote, and makes a bad field null instead of dropping its row. */
function withoutPolars(job: Job): Job {
  return withSides(job, ["aq", "DuckDB", "ClickHouse"]);
}

/** ClickHouse's own skipping throws an exception for each bad row, and is many times slower. */
const PRICE_AS_TEXT = [{ name: "country", type: "s" }, { name: "price", type: "s" }] as const;

const SKIPPING = {
  aq: "+1,eok,qui",
  duckdb: "header = true, delim = ',', ignore_errors = true",
  clickhouse: `(SELECT country, toFloat64OrNull(text.price) AS price
    FROM ${fileOf({ ...BAD_ROWS, columns: PRICE_AS_TEXT })} AS text WHERE price IS NOT NULL)`,
};

export const VARIANTS: readonly Variant[] = [
  { ...statistics("ledger: statistics", LEDGER, ["city", "amount9"]), plain: STATISTICS },
  { ...counting("ledger: count by account", LEDGER, "account"), plain: COUNT },
  { ...LEDGER_FILTER, plain: FILTER },
  { ...rewriting("ledger: read and rewrite", LEDGER), plain: REWRITE },
  { ...withoutPolars(statistics("statistics, one stray quote", STRAY_QUOTE)), plain: STATISTICS },
  {
    ...withoutPolars(statistics("statistics, 1% bad rows", BAD_ROWS, undefined, SKIPPING)),
    plain: STATISTICS,
  },
  { ...statistics("statistics, long fields", LONG_FIELDS), plain: STATISTICS },
  { ...rewriting("rewrite, long fields", LONG_FIELDS), plain: REWRITE },
  { ...WITH_VARIABLE, plain: FILTER },
];
