/** Any input of the record tools as a table. Its blocks are parsed on all threads. */
import { threadCount } from "../cli/mod.ts";
import type { Readable } from "../formats/mod.ts";
import { runJob } from "../run/mod.ts";
import { type Column, type ColumnType, isInteger } from "../values/mod.ts";
import { noteRows } from "./_column_facts.ts";
import { type PackedColumn, RowPacker, unpackRows } from "./packed_rows.ts";
import type { Insert, RowTable, SqlColumn } from "./_table.ts";

/** Returns the number of bad records. */
async function loadPacked(
  input: Readable,
  plan: readonly PackedColumn[],
  insert: Insert,
): Promise<number> {
  const consumer = new RowPacker(plan, input.columns.map(({ type }) => type));
  const { errors } = await runJob(
    input,
    { consumer, task: "sql", plan, write: ({ bytes }) => insert(unpackRows(bytes)) },
    { threads: threadCount(), verbose: false },
  );
  return errors;
}

/** Loads an input of strings, some of which may be missing, as the types of `columns`. */
export async function loadStrings(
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
  const facts = wanted.map((index) => columns[index].facts);
  await loadPacked(input, plan, (values) => {
    noteRows(facts, values);
    insert(values);
  });
}

function sqlType(type: ColumnType): SqlColumn["type"] {
  if (isInteger(type)) return "int";
  return type === "F" ? "real" : "text";
}

export function sqlColumns(columns: readonly Column[]): SqlColumn[] {
  return columns.map(({ name, type }) => ({ name, type: sqlType(type) }));
}

/** Loads an input with typed columns, and returns the number of bad records. */
export function loadTyped(
  input: Readable,
  wanted: readonly number[],
  insert: Insert,
): Promise<number> {
  const plan = wanted.map((index) => ({
    index,
    isNumeric: sqlType(input.columns[index].type) !== "text",
    mayBeMissing: false,
  }));
  return loadPacked(input, plan, insert);
}

/** The columns and rows of a table, from an input with typed columns. */
export function typedRows(input: Readable): Pick<RowTable, "columns" | "load"> {
  return {
    columns: sqlColumns(input.columns),
    load: async (wanted, insert) => void await loadTyped(input, wanted, insert),
  };
}
