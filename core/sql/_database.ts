/**
 * SQLite, as the runtime provides it.
 *
 * Only `run` of a statement reports a failure in the middle of its work: `get` and `iterate` just
 * end, and `all` does not return. So nothing here calls `all`, and a query runs as an INSERT.
 */
import { DatabaseSync, type StatementSync } from "node:sqlite";
import type { Insert, RowTable, SqlValue } from "./_table.ts";
import { quoteName } from "./_tokens.ts";

export type Database = DatabaseSync;

/** About how many values one INSERT takes. */
const VALUES_PER_STATEMENT = 512;
/** A table needs a column, even that of an empty file. */
const PLACEHOLDER = { name: "dummy_column_for_empty_tables", type: "text" };

export function openDatabase(path: string, { readOnly = false } = {}): Database {
  return new DatabaseSync(path, {
    readOnly,
    enableDoubleQuotedStringLiterals: true,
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

/** Inserts many rows with each statement. `finish` inserts those that are left over. */
export function inserter(
  database: Database,
  table: string,
  width: number,
): { insert: Insert; finish(): void } {
  const row = `(${Array(width).fill("?")})`;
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

/** Creates the table that the SQL text `target` names, with some columns of `table`. */
export function createTable(
  database: Database,
  target: string,
  { columns }: RowTable,
  wanted: readonly number[],
): void {
  const chosen = wanted.length > 0 ? wanted.map((index) => columns[index]) : [PLACEHOLDER];
  const definitions = chosen.map(({ name, type }) => `${quoteName(name)} ${type.toUpperCase()}`);
  database.exec(`CREATE TABLE ${target} (${definitions.join(", ")})`);
}

/** Fills a table that `createTable` has made. */
export async function fillTable(
  database: Database,
  target: string,
  table: RowTable,
  wanted: readonly number[],
): Promise<void> {
  if (wanted.length === 0) return;
  const { insert, finish } = inserter(database, target, wanted.length);
  database.exec("SAVEPOINT filling");
  await table.load(wanted, insert);
  finish();
  database.exec("RELEASE filling");
}
