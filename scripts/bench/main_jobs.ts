/** The jobs of the main table. */
import { clickhouse, fileOf, IN_ORDER, intoOutfile } from "./clickhouse.ts";
import { CLICKS, UNORDERED_CLICKS } from "./data/clicks.ts";
import type { Column } from "./data/data_set.ts";
import {
  ACCESS_LOG,
  FEWER_CLICKS,
  GZIPPED_CLICKS,
  JSON_CLICKS,
  LONG_FIELDS,
  PAGES,
  ROTATED_CLICKS,
  SMALL_CLICKS,
} from "./data/shapes.ts";
import { allPeers, counting, rewriting, statistics } from "./file_jobs.ts";
import {
  ANY_ORDER,
  aq,
  duckdb,
  type Job,
  mawk,
  miller,
  OUTPUT,
  polars,
  readCsv,
  reading,
  saving,
  type Way,
} from "./job.ts";
import { UDB_LOAD, UDB_VISITS } from "./udb_jobs.ts";

function adding(job: Job, ...ways: Way[]): Job {
  return { ...job, ways: [...job.ways, ...ways] };
}

/** Runs each way behind `source` in a pipeline. */
function fedBy(source: string, ways: readonly Way[]): Way[] {
  return ways.map((way) => ({ ...way, command: `${source} | ${way.command}` }));
}

const MAWK_STATISTICS = `NR > 1 {
    key = $4; price = $8 + 0
    if (!count[key]++) low[key] = high[key] = price
    else if (price < low[key]) low[key] = price
    else if (price > high[key]) high[key] = price
    sum[key] += price; squares[key] += price * price
  }
  END { for (key in count) {
    n = count[key]; mean = sum[key] / n
    print key, n, sum[key], mean, sqrt(squares[key] / n - mean * mean), low[key], high[key]
  } }`;

const MILLER_STATISTICS = `--icsv stats1 -a count,sum,mean,stddev,min,max -f price -g country \
  then put '$price_stddev *= sqrt(($price_count - 1) / $price_count)'`;

export const STATISTICS = adding(
  statistics("statistics by country", CLICKS),
  mawk(MAWK_STATISTICS, CLICKS.file),
  miller(`${MILLER_STATISTICS} ${CLICKS.file}`),
);

export const COUNT = adding(
  counting("count by user", CLICKS, "user"),
  mawk("NR > 1 { count[$2]++ } END { for (user in count) print user, count[user] }", CLICKS.file),
  miller(`--icsv count -g user ${CLICKS.file}`),
);

export const FILTER: Job = {
  name: "filter, compute, project",
  inputs: [CLICKS],
  ways: [
    aq(`aq_pp ${reading(CLICKS, "time user page status bytes price")} \
      -filt 'status == 200 && bytes > 20000' -eval f:gross 'price * 1.2' \
      -o ${OUTPUT} -c time user page gross`),
    ...allPeers(
      CLICKS,
      `SELECT "time", "user", page, price * 1.2 AS gross FROM input
        WHERE status = 200 AND bytes > 20000`,
      IN_ORDER,
    ),
    mawk("$6 == 200 && $7 > 20000 { print $1, $2, $5, $8 * 1.2 }", CLICKS.file),
    miller(`--icsv filter '$status == 200 && $bytes > 20000' then put '$gross = $price * 1.2' \
      then cut -f time,user,page,gross ${CLICKS.file}`),
  ],
};

// mawk cannot read a quoted comma, and so does no job that needs the last column.
export const REWRITE = adding(
  rewriting("read and rewrite every column", CLICKS),
  miller(`--icsv cat ${CLICKS.file}`),
);

function joining(clicks: string, pages: string): string {
  return `SELECT "time", "user", page, topic FROM ${clicks} AS clicks
    JOIN ${pages} AS pages USING (page)`;
}

export const JOIN: Job = {
  name: "join to a 100,000-row lookup",
  inputs: [CLICKS, PAGES],
  ways: [
    aq(`aq_pp ${reading(CLICKS, "time user page")} -cmb,+1,req ${PAGES.file} s:page s:topic \
      -o ${OUTPUT} -c time user page topic`),
    duckdb({ before: ANY_ORDER, timed: saving(joining(readCsv(CLICKS), readCsv(PAGES))) }),
    clickhouse(joining(fileOf(CLICKS), fileOf(PAGES))),
    ...polars({ clicks: CLICKS, pages: PAGES }, joining("clicks", "pages")),
    mawk(
      "NR == FNR { topic[$1] = $2; next } FNR > 1 && $5 in topic { print $1, $2, $5, topic[$5] }",
      `${PAGES.file} ${CLICKS.file}`,
    ),
    miller(
      `--icsv join -f ${PAGES.file} -j page then cut -o -f time,user,page,topic ${CLICKS.file}`,
    ),
  ],
  keyColumns: 4,
};

/** Reading the log as CSV with spaces spares the peers a regular expression. */
export const LOG_AS_CSV = {
  file: ACCESS_LOG.file,
  columns: "ip identity login stamp zone request status bytes referrer agent".split(" ")
    .map((name): Column => ({ name, type: "s" })),
  options: { hasHeader: false, sep: " " },
};

const HOURS_OF_LOG = `-f,div ${ACCESS_LOG.file} -d x sep:' [' s:date sep:'] ' x \
  -eval i:hour 'DateToTime(date, "%d.%b.%Y.%H.%M.%S.%z") / 3600'`;

/** DuckDB and ClickHouse count by second first, and so convert each date once. */
const APACHE: Job = {
  name: "Apache log: count by hour",
  inputs: [ACCESS_LOG],
  ways: [
    aq(`aq_cnt ${HOURS_OF_LOG} -kX ${OUTPUT} - hour`),
    duckdb(`SELECT epoch_ms(strptime(stamp || zone, '[%d/%b/%Y:%H:%M:%S%z]')) // 3600000 AS hour,
      sum(n) FROM (SELECT stamp, zone, count(*) AS n
        FROM ${readCsv(LOG_AS_CSV, "header = false, delim = ' '")} GROUP BY stamp, zone)
      GROUP BY hour`),
    clickhouse(`SELECT intDiv(toUInt32(parseDateTime(stamp, '%d/%b/%Y:%H:%i:%S %z')), 3600) AS hour,
      sum(n) FROM (SELECT substring(line, position(line, '[') + 1, 26) AS stamp, count() AS n
        FROM file('${ACCESS_LOG.file}', LineAsString) GROUP BY stamp)
      GROUP BY hour`),
    ...polars(
      { log: LOG_AS_CSV },
      `SELECT hour, count(*) AS n FROM (
        SELECT strptime(stamp || zone, '[%d/%b/%Y:%H:%M:%S%z]')::BIGINT // 3600000000 AS hour
        FROM log) AS hours GROUP BY hour`,
    ),
    miller(`--icsv --ifs ' ' --implicit-csv-header \
      put '$hour = strptime($4 . $5, "[%d/%b/%Y:%H:%M:%S%z]") // 3600' \
      then count -g hour ${ACCESS_LOG.file}`),
  ],
  keyColumns: 1,
};

/** As scripts have it that were written before aq_cnt took rules. */
const APACHE_PIPELINE: Job = {
  ...APACHE,
  name: "Apache log, in two processes",
  ways: APACHE.ways.filter(({ side }) => side !== "Miller").with(
    0,
    aq(`aq_pp ${HOURS_OF_LOG} -o,aq - -c hour | aq_cnt -f,aq - -kX ${OUTPUT} - hour`),
  ),
};

const JSON_COLUMNS = CLICKS.columns.filter(({ name }) => ["user", "bytes"].includes(name));

const JSON_LINES: Job = {
  name: "two fields from JSON lines",
  inputs: [JSON_CLICKS],
  ways: [
    aq(`aq_pp -f,jsn ${JSON_CLICKS.file} -d s:user:user i:bytes:bytes -o ${OUTPUT}`),
    duckdb(
      `FROM read_ndjson('${JSON_CLICKS.file}', columns = {user: 'VARCHAR', bytes: 'UINTEGER'})`,
    ),
    clickhouse(
      `SELECT * FROM ${
        fileOf({ ...JSON_CLICKS, columns: JSON_COLUMNS }, "JSONEachRow")
      } ${IN_ORDER}`,
    ),
    ...polars(
      { input: { file: JSON_CLICKS.file, columns: JSON_COLUMNS } },
      'SELECT "user", bytes FROM input',
    ),
    miller(`--ijsonl cut -f user,bytes ${JSON_CLICKS.file}`),
  ],
};

const GZIPPED = adding(
  statistics("statistics, gzipped", GZIPPED_CLICKS),
  ...fedBy(`gzip -dc ${GZIPPED_CLICKS.file}`, [mawk(MAWK_STATISTICS, "-")]),
  miller(`${MILLER_STATISTICS} ${GZIPPED_CLICKS.file}`),
);

const ROTATED: Job = {
  ...statistics("statistics, 100 gzip files", {
    ...ROTATED_CLICKS,
    file: `${ROTATED_CLICKS.file}/*.gz`,
  }),
  inputs: [ROTATED_CLICKS],
};

const ON_STANDARD_INPUT = adding(
  statistics("statistics, from a pipe", { ...CLICKS, file: "/dev/stdin" }, undefined, {
    polars: { columns: ["country", "price"] },
  }),
  mawk(MAWK_STATISTICS, "-"),
  miller(MILLER_STATISTICS),
);

export const PIPED: Job = {
  ...ON_STANDARD_INPUT,
  inputs: [CLICKS],
  ways: fedBy(`cat ${CLICKS.file}`, ON_STANDARD_INPUT.ways),
};

const SORT: Job = {
  name: "sort by two columns",
  inputs: [UNORDERED_CLICKS],
  ways: [
    aq(`aq_ord ${reading(UNORDERED_CLICKS)} -sort user time -o ${OUTPUT}`),
    ...allPeers(UNORDERED_CLICKS, 'SELECT * FROM input ORDER BY "user", "time"'),
    miller(`--icsv sort -f user -nf time ${UNORDERED_CLICKS.file}`),
  ],
  sortedColumns: 2,
};

/** The reports differ in form. They must agree on the columns, and on which hold numbers. */
const PROFILE: Job = {
  name: "loginf: profile every column",
  inputs: [CLICKS],
  ways: [
    aq(`loginf -f ${CLICKS.file} -o report.json -o_pp_col columns.txt`, {
      after: `{ echo titles; tr A-Z a-z < columns.txt |
        sed -E 's/^(s|ip)(,.*)?:/text,/; s/^[a-z]+(,.*)?:/number,/'; } > ${OUTPUT}`,
    }),
    duckdb({
      timed: `CREATE TABLE report AS FROM (SUMMARIZE FROM '${CLICKS.file}')`,
      after: saving(
        "SELECT if(column_type = 'VARCHAR', 'text', 'number'), column_name FROM report",
      ),
    }),
    clickhouse({
      timed: `CREATE TABLE report ENGINE = Memory AS SELECT * APPLY min, * APPLY max, * APPLY uniq,
        * APPLY count FROM file('${CLICKS.file}')`,
      after: intoOutfile(
        `SELECT if(type LIKE '%String%', 'text', 'number'), extract(name, '[(](.*)[)]')
        FROM system.columns WHERE table = 'report' AND name LIKE 'min(%' ORDER BY position`,
      ),
    }),
  ],
};

function totalsByCountry(source: string): string {
  return `SELECT country, count(*) AS n, sum(price) AS total
    FROM ${source} WHERE status = 200 GROUP BY country`;
}

const Q_WORDS = `-H -O -d , "${totalsByCountry(FEWER_CLICKS.file)}" > ${OUTPUT}`;

const SQL: Job = {
  name: "q: SQL on a CSV file",
  inputs: [FEWER_CLICKS],
  ways: [
    aq(`aq q ${Q_WORDS}`),
    duckdb(totalsByCountry(`'${FEWER_CLICKS.file}'`)),
    clickhouse(totalsByCountry(`file('${FEWER_CLICKS.file}')`)),
    { side: "q 3.1.6", command: `"$ORIGINAL_Q" ${Q_WORDS}` },
  ],
  keyColumns: 1,
};

export const FILE_JOBS: readonly Job[] = [
  STATISTICS,
  COUNT,
  FILTER,
  REWRITE,
  JOIN,
  APACHE,
  APACHE_PIPELINE,
  JSON_LINES,
  GZIPPED,
  ROTATED,
  PIPED,
  SORT,
];

export const MAIN_JOBS: readonly Job[] = [
  ...FILE_JOBS,
  statistics("statistics, 10 KB fields", LONG_FIELDS),
  statistics("statistics, a small file", SMALL_CLICKS),
  UDB_LOAD,
  UDB_VISITS,
  PROFILE,
  SQL,
];

/** Their answers are about as long as their input, and would take longer to compare than all the runs. */
export const LONG_ANSWERS: readonly Job[] = [FILTER, REWRITE, JOIN, JSON_LINES, SORT, UDB_LOAD];
