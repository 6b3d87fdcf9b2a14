/** The one-line questions that are answered straight from a file. */
import { clickhouse, fileOf } from "../clickhouse.ts";
import { EVENTS } from "../data/events.ts";
import { ACCESS_LOG } from "../data/shapes.ts";
import { aq, duckdb, type Job, OUTPUT, readCsv, reading } from "../job.ts";
import { LOG_AS_CSV } from "../main_jobs.ts";
import type { Targeted } from "./loaded.ts";

const PERCENTILE: Job & Targeted = {
  name: "questions: P95 and UNIQ of a file",
  target: 1.5,
  inputs: [EVENTS],
  ways: [
    aq(`aq_cnt ${reading(EVENTS, "user country amount")} \
      -by country P95:amount UNIQ:user > ${OUTPUT}`),
    duckdb(`SELECT country, count(*), quantile_cont(amount, 0.95), count(DISTINCT "user")
      FROM ${readCsv(EVENTS)} GROUP BY country`),
    clickhouse(`SELECT country, count(), quantileExactInclusive(0.95)(amount), uniqExact(user)
      FROM ${fileOf(EVENTS)} GROUP BY country`),
  ],
  keyColumns: 1,
};

/** The peers count by second first, and so convert each date once. */
const HITS_PER_HOUR: Job & Targeted = {
  name: "questions: hits per hour of a log",
  target: 2.5,
  inputs: [ACCESS_LOG],
  ways: [
    aq(`aq_cnt -f ${ACCESS_LOG.file} -by hour > ${OUTPUT}`),
    duckdb(`SELECT strftime(make_timestamp(hour * 3600000000), '%Y-%m-%d %H:00'), sum(n) FROM (
      SELECT epoch_ms(strptime(stamp || zone, '[%d/%b/%Y:%H:%M:%S%z]')) // 3600000 AS hour,
        count(*) AS n FROM ${readCsv(LOG_AS_CSV, "header = false, delim = ' '")}
        GROUP BY stamp, zone) GROUP BY hour`),
    clickhouse(`SELECT formatDateTime(hour, '%F %H:00'), sum(n) FROM (
      SELECT substring(line, position(line, '[') + 1, 26) AS stamp, count() AS n
        FROM file('${ACCESS_LOG.file}', LineAsString) GROUP BY stamp)
      GROUP BY toStartOfHour(parseDateTime(stamp, '%d/%b/%Y:%H:%i:%S %z')) AS hour`),
  ],
  keyColumns: 1,
};

export const FILE_QUESTIONS = [PERCENTILE, HITS_PER_HOUR];
