/**
 * SQLite, as the runtime provides it.
 *
 * Only `run` of a statement reports a failure in the middle of its work: `get` and `iterate` just
 * end, and `all` does not return. So nothing here calls `all`, and a query runs as an INSERT.
 */
import { DatabaseSync, type StatementSync } from "node:sqlite";
import type { Insert, SqlValue } from "./_table.ts";

export type Database = DatabaseSync;

/** About how many values one INSERT takes. */
const VALUES_PER_STATEMENT = 512;

/** With `isStrict`, a name in double quotes is never taken for a string. */
export function openDatabase(path: string, { readOnly = false, isStrict = false } = {}): Database {
  return new DatabaseSync(path, {
    readOnly,
    enableDoubleQuotedStringLiterals: !isStrict,
    enableForeignKeyConstraints: false,
  });
}

/** The rows of a statement that cannot fail once it is prepared, as arrays. */
export function rowsOf(statement: StatementSync, ...values: SqlValue[]): SqlValue[][] {
  statement.setReadBigInts(true);
  // The runtime has this method, but its types do not.
  (statement as StatementSync & { setReturnArrays(on: boolean): void }).setReturnArrays(true);
  return [...statement.iterate(...values)] as unknown as SqlValue[][];
}

/** The name by which ATTACH opens a file for reading only. */
export function readOnlyAddress(path: string): string {
  return `file:${path.replace(/[%?#]/g, encodeURIComponent)}?mode=ro`;
}

/** Inserts many rows with each statement, and with `finish` the rest. `marks` has a `?` for each column. */
export function inserter(
  database: Database,
  table: string,
  marks: readonly string[],
): { insert: Insert; finish(): void } {
  const { length: width } = marks;
  const row = `(${marks})`;
  // OR IGNORE spares SQLite the means to undo a statement.
  const prepare = (rows: number) =>
    database.prepare(`INSERT OR IGNORE INTO ${table} VALUES ${Array(rows).fill(row)}`);
  const rowsEach = Math.ceil(VALUES_PER_STATEMENT / width);
  const size = rowsEach * width;
  const pending = new Array<SqlValue>(size).fill(null);
  let count = 0;
  let full: StatementSync | undefined;
  return {
    insert(values) {
      for (let index = 0; index < values.length; index++) {
        pending[count++] = values[index];
        if (count < size) continue;
        (full ??= prepare(rowsEach)).run(...pending);
        count = 0;
      }
    },
    finish() {
      if (count > 0) prepare(count / width).run(...pending.slice(0, count));
    },
  };
}
