/** Any input of the record tools as a table. Its blocks are parsed on all threads. */
import { threadCount } from "../cli/settings.ts";
import type { Readable } from "../formats/input.ts";
import { runJob } from "../run/run.ts";
import { type Column, type ColumnType, isInteger } from "../values/types.ts";
import { type PackedColumn, RowPacker, unpackRows } from "./packed_rows.ts";
import type { Insert, RowTable, SqlColumn } from "./table.ts";

async function loadPacked(
  input: Readable,
  plan: readonly PackedColumn[],
  insert: Insert,
): Promise<void> {
  const consumer = new RowPacker(plan, input.columns.map(({ type }) => type));
  await runJob(
    input,
    { consumer, task: "sql", plan, write: ({ bytes }) => insert(unpackRows(bytes)) },
    { threads: threadCount(), verbose: false },
  );
}

/** Loads an input of strings, some of which may be missing, as the types of `columns`. */
export function loadStrings(
  input: Readable,
  columns: readonly SqlColumn[],
  wanted: readonly number[],
  insert: Insert,
): Promise<void> {
  const plan = wanted.map((index) => ({
    index,
    isNumeric: columns[index].type !== "text",
    mayBeMissing: true,
  }));
  return loadPacked(input, plan, insert);
}

function sqlType(type: ColumnType): SqlColumn["type"] {
  if (isInteger(type)) return "int";
  return type === "F" ? "real" : "text";
}

export function sqlColumns(columns: readonly Column[]): SqlColumn[] {
  return columns.map(({ name, type }) => ({ name, type: sqlType(type) }));
}

/** The columns and rows of a table, from an input with typed columns. */
export function typedRows(input: Readable): Pick<RowTable, "columns" | "load"> {
  const columns = sqlColumns(input.columns);
  const packed = (index: number) => ({
    index,
    isNumeric: columns[index].type !== "text",
    mayBeMissing: false,
  });
  return { columns, load: (wanted, insert) => loadPacked(input, wanted.map(packed), insert) };
}
