/** The benchmark's jobs. Each side reads clicks.csv and writes its answer, with titles, to out.csv. */
import { COLUMNS } from "./clicks.ts";

export const INPUT = "clicks.csv";
export const OUTPUT = "out.csv";

export interface Job {
  readonly name: string;
  /** A bash command. */
  readonly aq: string;
  /** A query on the table `clicks`, which is the file with its schema given. */
  readonly duckdb: string;
  /** The same for Polars, where it becomes a lazy plan. */
  readonly polars: string;
  /** For an answer in no fixed order: how many of its first columns identify a row. */
  readonly keyColumns?: number;
}

/** The options with which aq reads the `wanted` columns and skips the others. */
function reading(...wanted: (typeof COLUMNS)[number]["name"][]): string {
  const specs = COLUMNS.map(({ name, aq }) => wanted.includes(name) ? `${aq}:${name}` : "x");
  return `-f,+1 ${INPUT} -d ${specs.join(" ")}`;
}

function bothPeers(query: string): Pick<Job, "duckdb" | "polars"> {
  return { duckdb: query, polars: query };
}

export const JOBS: readonly Job[] = [
  {
    name: "statistics by country",
    aq: `aq_cnt ${reading("country", "price")} -kX ${OUTPUT} - country STATS:price`,
    duckdb: `SELECT country, count(*), sum(price), avg(price), stddev_pop(price),
      min(price), max(price) FROM clicks GROUP BY country`,
    // Polars gives the sample deviation, which is scaled here to the population's.
    polars: `SELECT country, n, total, mean, coalesce(spread * sqrt((n - 1.0) / n), 0) AS deviation,
      low, high FROM (SELECT country, count(*) AS n, sum(price) AS total, avg(price) AS mean,
      stddev(price) AS spread, min(price) AS low, max(price) AS high
      FROM clicks GROUP BY country) AS groups`,
    keyColumns: 1,
  },
  {
    name: "count by user",
    aq: `aq_cnt ${reading("user")} -kX ${OUTPUT} - user`,
    ...bothPeers('SELECT "user", count(*) AS n FROM clicks GROUP BY "user"'),
    keyColumns: 1,
  },
  {
    name: "filter, compute, project",
    aq: `aq_pp ${reading("time", "user", "page", "status", "bytes", "price")} \
      -filt 'status == 200 && bytes > 20000' -eval f:gross 'price * 1.2' \
      -o ${OUTPUT} -c time user page gross`,
    ...bothPeers(`SELECT "time", "user", page, price * 1.2 AS gross FROM clicks
      WHERE status = 200 AND bytes > 20000`),
  },
];
