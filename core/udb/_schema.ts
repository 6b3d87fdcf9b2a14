/** The definition of a database: its key, tables, vectors and Var. */
import { usageError } from "../messages/mod.ts";
import { type Column, indexOfName, requireName, sameName } from "../values/mod.ts";

export const MERGES = ["first", "last", "add", "bor", "min", "max"] as const;
export type Merge = typeof MERGES[number];

export interface TableColumn extends Column {
  /** For a column that shows part of the primary key, which part. */
  readonly keyPart?: number;
  /** What an import does with the value when the row is there already. */
  readonly merge: Merge;
  /** Whether an imported zero or empty value is passed over. */
  readonly ignoresZero: boolean;
  /** Whether it is one of the columns that tell if a table has the row already. */
  readonly isMergeKey: boolean;
  /** Whether `-ord` sorts by it when no column is named. */
  readonly isTime: boolean;
}

export interface TableSchema {
  readonly name: string;
  /** A key has any number of rows in a table, and one in a vector. "keys" is the pseudo vector `.`. */
  readonly kind: "table" | "vector" | "keys" | "var";
  readonly columns: readonly TableColumn[];
}

export interface Schema {
  readonly keys: TableSchema;
  /** The tables and vectors. */
  readonly tables: readonly TableSchema[];
  /** Var, which has no columns if the spec does not define it. */
  readonly variables: TableSchema;
}

/** The columns that a table stores, which are all but the key's. */
export function valueColumns({ columns }: TableSchema): TableColumn[] {
  return columns.filter(({ keyPart }) => keyPart === undefined);
}

/** A table's columns in the order that an import sends them: the key's, and then the others. */
export function importColumns(table: TableSchema): TableColumn[] {
  return [...table.columns.filter(({ keyPart }) => keyPart !== undefined), ...valueColumns(table)];
}

/** The table, vector, Var or `.` of this name, if there is one. The first edition called `.` "bucket". */
export function lookUpTable(schema: Schema, name: string): TableSchema | undefined {
  const table = schema.tables[indexOfName(schema.tables, name)];
  if (table !== undefined) return table;
  if (sameName(name, "var")) return schema.variables;
  return name === "." || sameName(name, "bucket") ? schema.keys : undefined;
}

export function findTable(schema: Schema, name: string): TableSchema {
  const table = lookUpTable(schema, name) ??
    schema.tables[requireName(schema.tables, name, "table or vector")];
  if (table.columns.length === 0) throw usageError("the spec has no @Var: section");
  return table;
}

function fingerprint(table: TableSchema | undefined): string | undefined {
  return JSON.stringify(table)?.toLowerCase();
}

/** The first part in which two definitions differ, if they do. */
export function schemaDifference(
  first: Schema,
  second: Schema,
  { exceptVar = false } = {},
): string | undefined {
  if (fingerprint(first.keys) !== fingerprint(second.keys)) return "the primary key";
  for (const { name, kind } of [...first.tables, ...second.tables]) {
    if (fingerprint(lookUpTable(first, name)) !== fingerprint(lookUpTable(second, name))) {
      return `${kind} ${name}`;
    }
  }
  return exceptVar || fingerprint(first.variables) === fingerprint(second.variables)
    ? undefined
    : "Var";
}
