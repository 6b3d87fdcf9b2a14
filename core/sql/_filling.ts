/** Creates the tables that a query reads, and fills them. */
import { threadCount } from "../cli/mod.ts";
import { type Database, inserter } from "./_database.ts";
import { TableLoader } from "./_loader.ts";
import type { GroupTable, Pushed } from "./_pushdown/planner.ts";
import { numbersRows } from "./_scan/plan.ts";
import type { RowTable } from "./_table.ts";
import { quoteName } from "./_tokens.ts";

/** A table needs a column, even that of an empty file. */
const PLACEHOLDER = { name: "dummy_column_for_empty_tables", type: "text" };
const CASTS = { int: "CAST(? AS INTEGER)", real: "CAST(? AS REAL)", text: "?" };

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

/** A table with the list of its columns, and then that of the row numbers, which give the order. */
function withRowId(target: string, columns: readonly { name: string }[]): string {
  return `${target} (${columns.map(({ name }) => quoteName(name))}, _rowid_)`;
}

function createGroups(
  database: Database,
  { target, columns }: GroupTable,
): ReturnType<typeof inserter> {
  const definitions = columns.map(({ name, type, hasAffinity }) =>
    `${quoteName(name)} ${hasAffinity ? type : ""}`
  );
  database.exec(`CREATE TABLE ${target} (${definitions})`);
  return inserter(database, withRowId(target, columns), [
    ...columns.map(({ type }) => CASTS[type]),
    "?",
  ]);
}

/** Fills a table that `createTable` has made, with all its rows or those that `pushed` leaves. */
export async function fillTable(
  database: Database,
  target: string,
  table: RowTable,
  wanted: readonly number[],
  { pushed, threads = threadCount() }: { pushed?: Pushed; threads?: number } = {},
): Promise<void> {
  const groups = pushed?.groups && createGroups(database, pushed.groups);
  if (wanted.length === 0) return;
  const columns = wanted.map((index) => table.columns[index]);
  const marks = columns.map(() => "?");
  const rows = pushed !== undefined && numbersRows(pushed.plan)
    ? inserter(database, withRowId(target, columns), [...marks, "?"])
    : inserter(database, target, marks);
  const inserts = { rows: rows.insert, groups: groups?.insert };
  const loader = new TableLoader(table.columns, wanted, inserts, threads, pushed?.plan);
  database.exec("SAVEPOINT filling");
  await table.load(loader);
  loader.finish();
  rows.finish();
  groups?.finish();
  if (pushed?.groups !== undefined) {
    const { target, columns, deferredRows } = pushed.groups;
    const values = columns.map(({ ofRow }) => ofRow);
    database.prepare(
      `INSERT INTO ${withRowId(target, columns)} SELECT ${values}, _rowid_ ${deferredRows}`,
    ).run();
  }
  database.exec("RELEASE filling");
}
