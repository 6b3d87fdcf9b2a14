/** What the name of a table means to q. */
import { statOf } from "../../core/io/stat.ts";
import { type FileOptions, fileTable, type SqlTable } from "../../core/sql/mod.ts";

const UDB_NAME = /^udb:(\w[^:]*(?::\w+)?)$/;

export async function findTable(name: string, options: FileOptions): Promise<SqlTable> {
  const [, source] = name.match(UDB_NAME) ?? [];
  if (source === undefined || statOf(name) !== undefined) return await fileTable(name, options);
  return await (await import("../aq_sql/udb_table.ts")).udbTable(name, source);
}
