/** The jobs that are done on more than one data set. */
import { clickhouse, fileOf, IN_ORDER } from "./clickhouse.ts";
import type { Table } from "./data/data_set.ts";
import { aq, duckdb, type Job, OUTPUT, polars, readCsv, reading, type Way } from "./job.ts";

/** How each side is told about a file that is out of the ordinary. */
export interface ReadOptions {
  readonly aq?: string;
  readonly duckdb?: string;
  /** What it reads from, in place of the file. */
  readonly clickhouse?: string;
  readonly polars?: object;
}

/** `query` reads from `input`. `settings` are ClickHouse's. */
export function allPeers(table: Table, query: string, settings = ""): Way[] {
  const from = (reader: string) => query.replace("FROM input", `FROM ${reader}`);
  return [
    duckdb(from(readCsv(table))),
    clickhouse(`${from(fileOf(table))} ${settings}`),
    ...polars({ input: table }, query),
  ];
}

export function statistics(
  name: string,
  table: Table,
  [key, value] = ["country", "price"],
  options: ReadOptions = {},
): Job {
  const input = reading(table, `${key} ${value}`, options.aq);
  const ways = [
    aq(`aq_cnt ${input} -kX ${OUTPUT} - ${key} STATS:${value}`),
    duckdb(`SELECT ${key}, count(*), sum(${value}), avg(${value}), stddev_pop(${value}),
      min(${value}), max(${value}) FROM ${readCsv(table, options.duckdb)} GROUP BY ${key}`),
    clickhouse(`SELECT ${key}, count(), sum(${value}), avg(${value}), stddevPop(${value}),
      min(${value}), max(${value}) FROM ${options.clickhouse ?? fileOf(table)} GROUP BY ${key}`),
    // Polars gives the sample deviation, which is scaled here to the population's.
    ...polars(
      { input: { ...table, options: options.polars } },
      `SELECT ${key}, n, total, mean, coalesce(spread * sqrt((n - 1.0) / n), 0) AS deviation,
        low, high FROM (SELECT ${key}, count(*) AS n, sum(${value}) AS total, avg(${value}) AS mean,
        stddev(${value}) AS spread, min(${value}) AS low, max(${value}) AS high
        FROM input GROUP BY ${key}) AS groups`,
    ),
  ];
  return { name, inputs: [table], ways, keyColumns: 1 };
}

export function counting(name: string, table: Table, key: string): Job {
  const ways = [
    aq(`aq_cnt ${reading(table, key)} -kX ${OUTPUT} - ${key}`),
    ...allPeers(table, `SELECT "${key}", count(*) AS n FROM input GROUP BY "${key}"`),
  ];
  return { name, inputs: [table], ways, keyColumns: 1 };
}

export function rewriting(name: string, table: Table): Job {
  const ways = [
    aq(`aq_pp ${reading(table)} -o ${OUTPUT}`),
    ...allPeers(table, "SELECT * FROM input", IN_ORDER),
  ];
  return { name, inputs: [table], ways };
}
