/** What the name of a table means to aq_sql. */
import type { Clause } from "../../core/cli/mod.ts";
import { isS3Name } from "../../core/io/mod.ts";
import { statOf } from "../../core/io/stat.ts";
import { ToolError } from "../../core/messages/mod.ts";
import {
  filesOf,
  type Query,
  SqlExit,
  type SqlTable,
  storedTableNamed,
} from "../../core/sql/mod.ts";
import { parseRange } from "../../core/sql/syntax.ts";
import { fileTable, type OpenedFiles, openFiles } from "./file_table.ts";

const UDB_NAME = /^(?:udb:)?(\w[\w.-]*:\w+)$/;
const CATEGORY_NAME = /^\w+$/;

export interface TableOptions {
  readonly query: Query;
  /** The options that tell how files are read. */
  readonly reading: readonly Clause[];
  /** As for `udbTable`. */
  readonly onRequest?: (args: readonly string[]) => boolean | void;
}

/** A category of ess's chosen datastore. A bare name that is none is taken for a file that is missing. */
async function category(name: string, { sql }: Query, noFile?: unknown): Promise<SqlTable> {
  const { catalogDocument, categoryIn, datastoreIn, useAccess } = await import(
    "../../core/catalog/mod.ts"
  );
  try {
    const entry = datastoreIn(catalogDocument().read(), undefined);
    if (noFile !== undefined) categoryIn(entry, name);
    noFile = undefined;
    useAccess(entry.access);
    return await (await import("../ess/category_table.ts")).categoryTable(entry, name, sql);
  } catch (error) {
    throw noFile ?? error;
  }
}

async function open(
  name: string,
  { query, reading, onRequest }: TableOptions,
): Promise<SqlTable | OpenedFiles> {
  const isPath = name === "-" || isS3Name(name) || statOf(name) !== undefined;
  const [, source] = isPath ? [] : name.match(UDB_NAME) ?? [];
  if (source !== undefined) {
    return await (await import("./udb_table.ts")).udbTable(name, source, onRequest);
  }
  if (!isPath && parseRange(name) !== undefined) return await category(name, query);
  const stored = storedTableNamed(name);
  if (stored !== undefined) return stored;
  let paths: string[];
  try {
    paths = name === "-" ? [name] : await filesOf(name);
  } catch (error) {
    const isMissing = error instanceof ToolError && error.exitCode === SqlExit.noFile;
    if (isMissing && CATEGORY_NAME.test(name)) return await category(name, query, error);
    throw error;
  }
  return await openFiles(name, paths, reading, query);
}

/** The tables of a query by their names in it, and the files that they read. */
export async function openTables(
  options: TableOptions,
): Promise<{ tables: Map<string, SqlTable>; paths: string[] }> {
  const opened = new Map<string, SqlTable | OpenedFiles>();
  for (const { text } of options.query.tables) {
    if (!opened.has(text)) opened.set(text, await open(text, options));
  }
  const all = [...opened.values()];
  const columns = all.flatMap((each) =>
    ("input" in each ? each.input : each).columns as readonly { name: string }[]
  );
  return {
    tables: new Map(
      [...opened].map((
        [name, each],
      ) => [name, "input" in each ? fileTable(each, options.query, columns) : each]),
    ),
    paths: all.flatMap((each) =>
      "input" in each ? each.input.paths : "stored" in each ? [each.stored.path] : []
    ),
  };
}
