/** What the engine needs of a table. Files, Udb and anything else plug in through these types. */
import type { Readable } from "../formats/mod.ts";
import type { ColumnType } from "../values/mod.ts";
import type { ScanPlan, TermType } from "./_scan/plan.ts";
import type { ColumnFacts } from "./_column_facts.ts";
import type { TextFacts } from "./_text_facts.ts";

/** An integer is a bigint, and a number is a real. On the way in, a column's type converts either. */
export type SqlValue = null | number | bigint | string | Uint8Array;

/** SQLite's limit. */
export const MOST_COLUMNS = 2000;

export interface SqlColumn {
  readonly name: string;
  readonly type: TermType;
  /** The type of its cells. Without one they are text that `type` converts, and a cell of zeros is NULL. */
  readonly cell?: ColumnType;
  /** Whether it is computed from others, and so is not among the columns of a star. */
  readonly isDerived?: boolean;
  /** A value such as 007, if the column is numeric and has one. */
  readonly paddedValue?: string;
  /** For q's warnings. Whatever reads the rows may add to them. */
  readonly facts?: ColumnFacts;
}

/** The columns of each table that is loaded, by its name in the schema `temp`. */
export type LoadedColumns = ReadonlyMap<string, readonly SqlColumn[]>;

/** Takes the values of some whole rows, one row after another. */
export type Insert = (values: readonly SqlValue[]) => void;

/** Takes the rows of a table, and gives SQLite what the query needs of them. */
export interface Loader {
  /** The indexes of the columns that are read. */
  readonly wanted: readonly number[];
  /** What it does with the rows. A table may leave out those that this would drop. */
  readonly plan: ScanPlan;
  /** Whether it needs no more rows. */
  readonly isSatisfied: boolean;
  /** Reads an input that has the table's columns, and returns the number of its bad records. */
  take(input: Readable): Promise<number>;
  /** In place of `take`, reads the groups of the plan: their keys, their count and their figures. */
  takeGroups(input: Readable): Promise<void>;
}

interface Described {
  /** The name to give it in SQL, unless that is taken. */
  readonly name: string;
  /** What messages call it. Two tables with the same label are the same table. */
  readonly label: string;
  /** Where its rows come from, for a report. */
  readonly origin: { readonly kind: string; readonly source: string };
}

export interface RowTable extends Described {
  readonly columns: readonly SqlColumn[];
  /** For q's warnings, where it is delimited text. */
  readonly facts?: TextFacts;
  /** It is called once at most. */
  load(loader: Loader): Promise<void>;
}

/** A table in an SQLite file. */
export interface StoredTable extends Described {
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly stored: { readonly path: string; readonly table: string; readonly isUtf16: boolean };
}

export type SqlTable = RowTable | StoredTable;

/** Finds the table that a query names, or throws an error that says why there is none. */
export type Resolve = (name: string) => Promise<SqlTable>;
