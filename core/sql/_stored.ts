/** SQLite files: reading their tables, and writing new ones whole or not at all. */
import { draftAt, replaceWith } from "../io/drafts.ts";
import { TemporaryFiles } from "../io/mod.ts";
import { statOf } from "../io/stat.ts";
import { decode } from "../memory/mod.ts";
import { causeOf, suggestion, ToolError } from "../messages/mod.ts";
import { foldCase } from "../values/mod.ts";
import { type Database, openDatabase, rowsOf } from "./_database.ts";
import { SqlExit } from "./_failures.ts";
import type { StoredTable } from "./_table.ts";

const MAGIC = "SQLite format 3\0";
/** The tables in which our caches and those of q 3.1.6 describe themselves. */
export const CACHE_CATALOG = "_aq_cache";
const CATALOGS = [CACHE_CATALOG, "_qcatalog"];

export function isDatabaseFile(path: string): boolean {
  if (!statOf(path)?.isFile) return false;
  try {
    using file = Deno.openSync(path);
    const head = new Uint8Array(MAGIC.length);
    return file.readSync(head) === head.length && decode(head) === MAGIC;
  } catch {
    return false;
  }
}

/** Opens a file for reading, for as long as `read` takes. */
export function reading<Result>(path: string, read: (database: Database) => Result): Result {
  let database: Database | undefined;
  try {
    return read(database = openDatabase(path, { readOnly: true }));
  } catch (error) {
    if (error instanceof ToolError) throw error;
    throw new ToolError(SqlExit.other, `cannot read ${path}: ${causeOf(error)}`);
  } finally {
    database?.close();
  }
}

function chooseTable(path: string, names: readonly string[], wanted?: string): string {
  const list = names.length === 0 ? "it has no tables" : `its tables are ${names.join(", ")}`;
  if (wanted === undefined) {
    if (names.length === 1) return names[0];
    throw new ToolError(
      SqlExit.severalTables,
      `${path}: name a table, as in ${path}:::Table; ${list}`,
    );
  }
  const found = names.find((name) => foldCase(name) === foldCase(wanted));
  if (found !== undefined) return found;
  throw new ToolError(
    SqlExit.noTable,
    `${path} has no table "${wanted}"${suggestion(wanted, names) || `; ${list}`}`,
  );
}

/** Describes a table or view of a file, or without `wanted` its only table. */
export function storedTable(
  path: string,
  wanted?: string,
): Pick<StoredTable, "columns" | "stored"> {
  return reading(path, (database) => {
    const listing = database.prepare(
      "SELECT name FROM sqlite_schema WHERE type IN ('table', ?) AND name NOT GLOB 'sqlite_*'",
    );
    const names = rowsOf(listing, wanted === undefined ? "table" : "view").flat() as string[];
    const table = chooseTable(path, names.filter((name) => !CATALOGS.includes(name)), wanted);
    const columns = rowsOf(
      database.prepare("SELECT name, lower(type) FROM pragma_table_info(?)"),
      table,
    )
      .map(([name, type]) => ({ name: name as string, type: type as string }));
    const [[encoding]] = rowsOf(database.prepare("PRAGMA encoding"));
    return { columns, stored: { path, table, isUtf16: encoding !== "UTF-8" } };
  });
}

/** Has `write` make a file under another name, and then gives it the name `path`. */
export async function writeWhole(
  path: string,
  write: (draft: string) => void | Promise<void>,
): Promise<void> {
  const old = statOf(path)?.isFile ? Deno.realPathSync(path) : undefined;
  await using drafts = new TemporaryFiles(`${old ?? path}.${Deno.pid}.part`);
  const draft = drafts.add(".qsql");
  try {
    Deno.writeFileSync(draft, new Uint8Array(0), { mode: old === undefined ? 0o666 : 0o600 });
    await write(Deno.realPathSync(draft));
    if (old === undefined) Deno.renameSync(draft, path);
    else replaceWith(draftAt(draft), old);
  } catch (error) {
    if (error instanceof ToolError) throw error;
    throw new ToolError(SqlExit.other, `cannot write ${path}: ${causeOf(error)}`);
  }
}
