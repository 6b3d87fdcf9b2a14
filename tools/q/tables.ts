/** What the name of a table means to q. */
import { statOf } from "../../core/io/stat.ts";
import { type FileOptions, fileTable, type SqlTable, typedRows } from "../../core/sql/mod.ts";

const UDB_NAME = /^udb:((\w[^:]*)(?::(\w+))?)$/;

async function udbTable(label: string, source: string, name: string): Promise<SqlTable> {
  const { Input } = await import("../../core/formats/input.ts");
  const { planUdbInput } = await import("../aq_udb/as_input.ts");
  const input = await Input.prepare([await planUdbInput(["-exp", source])]);
  return { name, label, origin: { kind: "udb", source }, ...typedRows(input) };
}

export function findTable(name: string, options: FileOptions): Promise<SqlTable> {
  const [, source, database, table] = name.match(UDB_NAME) ?? [];
  if (source === undefined || statOf(name) !== undefined) return fileTable(name, options);
  return udbTable(name, source, table ?? database);
}
