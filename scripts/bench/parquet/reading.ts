/** The jobs that read Parquet. Each is also done by aq on the same rows as CSV. */
import { clickhouse } from "../clickhouse.ts";
import { CLICKS } from "../data/clicks.ts";
import { aq, duckdb, type Job, OUTPUT, reading } from "../job.ts";
import { PARQUET_CLICKS } from "./data.ts";

interface Grouping {
  readonly key: string;
  readonly value?: string;
}

function grouping(name: string, { key, value }: Grouping): Job {
  const { file } = PARQUET_CLICKS;
  const report = `-kX ${OUTPUT} - ${key} ${value ? `STATS:${value}` : ""}`;
  const figures = (value ? ["sum", "avg", "stddev_pop", "min", "max"] : [])
    .map((figure) => `${figure}(${value})`);
  const query = (source: string) =>
    `SELECT ${[`"${key}"`, "count(*)", ...figures].join(", ")} FROM ${source} GROUP BY "${key}"`;
  return {
    name: `parquet: ${name}`,
    inputs: [PARQUET_CLICKS, CLICKS],
    keyColumns: 1,
    ways: [
      aq(`aq_cnt -f ${file} ${report}`),
      aq(`aq_cnt ${reading(CLICKS, `${key} ${value ?? ""}`)} ${report}`, { side: "aq, CSV" }),
      duckdb(query(`'${file}'`)),
      clickhouse(query(`file('${file}', Parquet)`)),
    ],
  };
}

export const READING_JOBS: readonly Job[] = [
  grouping("statistics by country", { key: "country", value: "price" }),
  grouping("count by agent", { key: "agent" }),
  grouping("count by user", { key: "user" }),
];
