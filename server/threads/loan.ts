/** Lends a database to worker threads. They see its own arrays, so it must not change in size meanwhile. */
import { type KeyList, KeyTable } from "../../core/keys/mod.ts";
import { type ColumnData, RowStore, StoredColumn } from "../../core/store/mod.ts";
import type { Placement, Schema, TableSchema } from "../../core/udb/mod.ts";
import { Database, type Part } from "../database.ts";
import { Table } from "../table/table.ts";
import { Vector } from "../vector.ts";

interface PartLoan {
  readonly schema: TableSchema;
  readonly columns: readonly ColumnData[];
  readonly fields: Pick<Table, "runs" | "deleted" | "rowCount"> | Pick<Vector, "isSet">;
}

export interface Loan {
  readonly schema: Schema;
  readonly placement: Placement;
  readonly keys: KeyList;
  readonly parts: readonly PartLoan[];
}

function lendPart(part: Part): PartLoan {
  const fields = part instanceof Table
    ? { runs: part.runs, deleted: part.deleted, rowCount: part.rowCount }
    : { isSet: part.isSet };
  return { schema: part.schema, columns: part.store.columns.map(({ data }) => data), fields };
}

export function lend({ schema, placement, keys, keyedParts, variables }: Database): Loan {
  return { schema, placement, keys: keys.list, parts: [...keyedParts, variables].map(lendPart) };
}

function borrowPart({ schema, columns, fields }: PartLoan): Part {
  const store = new RowStore(columns.map((data) => new StoredColumn(data)));
  return Object.assign(new (schema.kind === "table" ? Table : Vector)(schema, store), fields);
}

/** A worker's view of the database. It can read, and overwrite numbers, and must not be freed. */
export function borrow({ schema, placement, keys, parts }: Loan): Database {
  const borrowed = { keys: new KeyTable({ list: keys }), parts: parts.map(borrowPart) };
  return new Database(schema, "", placement, borrowed);
}
