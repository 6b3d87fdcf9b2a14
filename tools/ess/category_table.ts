/** A range of a category as a table of SQL. */
import type { DatastoreEntry } from "../../core/catalog/mod.ts";
import { Input } from "../../core/formats/mod.ts";
import { usageError } from "../../core/messages/mod.ts";
import { type RowTable, sqlColumns } from "../../core/sql/mod.ts";
import { parseRange } from "../../core/sql/syntax.ts";
import { openRange } from "./range_table.ts";

/** `label` is `Category[:From:To]`, and `query` the text that names it. */
export async function categoryTable(
  entry: DatastoreEntry,
  label: string,
  query: string,
): Promise<RowTable> {
  const range = parseRange(label.includes(":") ? label : `${label}:*:*`);
  if (range === undefined) {
    throw usageError(`"${label}" is not a table; write Category:From:To, as in sales:2014-09-01:*`);
  }
  const table = await openRange(entry, range, query);
  const { columns, declared, derived } = table;
  return {
    name: range.category,
    label,
    origin: { kind: "category", source: label },
    columns: [
      // A column of integers in SQLite keeps whole numbers as integers, and holds fractions too.
      ...sqlColumns(declared).map((column, index) => ({ ...column, cell: columns[index].type })),
      ...sqlColumns(derived).map((column) => ({ ...column, isDerived: true })),
    ],
    load: (loader) =>
      table.eachPart(async (plan) => {
        const input = (await Input.prepare([plan])).deriving(derived.map(({ name }) => name));
        table.drop(await loader.take(input));
        return !loader.isSatisfied;
      }),
  };
}
