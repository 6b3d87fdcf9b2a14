/**
 * Everything that a module of aq sees. This file holds types only and imports nothing, so it can be
 * copied beside a module and read with `import type`. Later versions only add to it.
 *
 * A module is one file whose default export is its init function. That is called once for each run,
 * with the context and then the arguments of `Name(Arg, ...)`. It looks up columns and returns hooks.
 */

/** What a column of each type holds. A 64-bit integer is a bigint only beyond 2^53. */
export interface Values {
  S: string;
  IP: string;
  F: number;
  I: number;
  IS: number;
  L: number | bigint;
  LS: number | bigint;
}

export type Type = keyof Values;
export type Value = Values[Type];

/** A literal of the command line. An address is a string, and a string that is not UTF-8 is bytes. */
export type Argument = Value | Uint8Array;

/** A column of the row at hand. It can be read and set while a hook runs. */
export interface Column<T extends Type = Type> {
  readonly name: string;
  readonly type: T;
  /** A number is truncated and wrapped to fit an integer column, as by `-eval`. */
  value: Values[T];
  /** A copy of the exact bytes of an S column, or the 4 or 16 of an IP column. */
  bytes: Uint8Array;
}

export interface Context {
  /** Looks up a column or variable, in init. If a type is given, it must have that type. */
  column<T extends Type = Type>(name: string, type?: T): Column<T>;
  /** Writes a line to the server's log, or for `-pmod` to standard error. */
  log(message: string): void;
  /** Writes a line to the standard error of the user's command. */
  warn(message: string): void;
}

/** A hook that returns `false` skips what it was called for. Any other value lets it through. */
export type Hook = () => unknown;

/** The current key's rows in a table or vector. */
export interface Table {
  readonly name: string;
  readonly count: number;
  /** Makes each row in turn the one that the table's columns show, and gives its number, from 1. */
  rows(): Iterable<number>;
}

export interface ScanTable extends Table {
  /** Deletes the row at hand. That of a vector goes back to zeros. */
  deleteRow(): void;
}

/** The context of `aq_udb -mod`. */
export interface Scan extends Context {
  /** Looks up a table or vector, in init. By default it is the one being scanned. */
  table(name?: string): ScanTable;
  /** Declares the output of `-scn` as `Type:Name` columns, in init. The result writes one row. */
  output(...columns: string[]): (...values: Argument[]) => void;
  /** Goes on to the next key when the hook returns. */
  skipKey(): void;
  /** Deletes the current key with all its data, and skips it. */
  deleteKey(): void;
  /** Ends this server's scan after the row at hand. `end` is still called. */
  stop(): void;
}

export interface ScanHooks {
  /** For each key, after the `-pp` groups and `-bvar`. */
  key?: Hook;
  /** For each row that has passed the rules, before it is counted or exported. */
  row?: Hook;
  /** After the last key. Only Var is at hand. */
  end?: Hook;
}

/** The context of `aq_pp -imp -mod`. Its `column` and `table` show what is already stored. */
export interface Import extends Context {
  /** Looks up a column of the arriving row, in init. */
  incoming<T extends Type = Type>(name: string, type?: T): Column<T>;
  /** Looks up a table or vector, in init. By default it is the one being imported to. */
  table(name?: string): Table;
  /** Whether the arriving row's key is in the database already. */
  readonly hasKey: boolean;
}

export interface ImportHooks {
  /** For each arriving row. */
  row?: Hook;
  /** After `row`, if the row is about to be merged into a stored one, which is then at hand. */
  merge?: Hook;
  /** After the last row. Only Var is at hand. */
  end?: Hook;
}

/** The context of `aq_pp -pmod`. */
export interface Pipeline extends Context {
  /** Adds a column to the rows, in init. */
  addColumn<T extends Type>(name: string, type: T): Column<T>;
  /** Stops reading once this record is done with. `end` is still called. */
  stop(): void;
}

export interface PipelineHooks {
  /** For each row. */
  row?: Hook;
  /** In place of `row`: a generator. Each `yield` passes on a row, and then restores the columns. */
  rows?: () => Iterator<unknown>;
  /** After the last row. Only the variables are at hand. */
  end?: Hook;
  /** Promises that no row depends on another, so that each thread may have its own instance. */
  stateless?: boolean;
}
