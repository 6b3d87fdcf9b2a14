/** The pieces from which ClickHouse's ways are written. */
import type { Column, Table } from "./data/data_set.ts";
import { OUTPUT, peer, type Way } from "./job.ts";
import type { SqlPlan } from "./peer_main.ts";

const TYPES = { s: "String", ip: "String", i: "UInt32", ls: "Int64", f: "Float64" };

/** Keeps a file's rows in their order. It is still parsed on all cores. */
export const IN_ORDER = "SETTINGS parallelize_output_from_storages = 0";

export function structure(columns: readonly Column[]): string {
  return columns.map(({ name, type }) => `${name} ${TYPES[type]}`).join(", ");
}

/** ClickHouse's reader of `table`, with the schema given. */
export function fileOf(
  { file, columns }: Pick<Table, "file" | "columns">,
  format = "CSVWithNames",
): string {
  return `file('${file}', ${format}, '${structure(columns)}')`;
}

export function intoOutfile(query: string): string {
  return `${query} INTO OUTFILE '${OUTPUT}' TRUNCATE FORMAT CSVWithNames`;
}

/** A query, whose rows are the answer, or all the steps. */
export function clickhouse(steps: string | Omit<SqlPlan, "engine">): Way {
  const plan = typeof steps === "string" ? { timed: intoOutfile(steps) } : steps;
  return peer("ClickHouse", { engine: "ClickHouse", ...plan });
}
