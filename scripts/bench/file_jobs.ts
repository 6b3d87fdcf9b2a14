/** The jobs that are done on more than one data set. */
import type { Table } from "./data/data_set.ts";
import { aq, bothPeers, duckdb, type Job, OUTPUT, polars, readCsv, reading } from "./job.ts";

/** How each side is told about a file that is out of the ordinary. */
export interface ReadOptions {
  readonly aq?: string;
  readonly duckdb?: string;
  readonly polars?: object;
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
    ...bothPeers(table, `SELECT "${key}", count(*) AS n FROM input GROUP BY "${key}"`),
  ];
  return { name, inputs: [table], ways, keyColumns: 1 };
}

export function rewriting(name: string, table: Table): Job {
  const ways = [
    aq(`aq_pp ${reading(table)} -o ${OUTPUT}`),
    ...bothPeers(table, "SELECT * FROM input"),
  ];
  return { name, inputs: [table], ways };
}
