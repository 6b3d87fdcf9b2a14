/** Runs any SQL over ranges of categories, on the engine of q. */
import type { DatastoreEntry } from "../../core/catalog/mod.ts";
import { printLine, usageError } from "../../core/messages/mod.ts";
import {
  delimitedPrinter,
  Engine,
  inQuotes,
  parseQuery,
  plainText,
  type SqlValue,
} from "../../core/sql/mod.ts";
import { type Form, quoteName, quoteRanges } from "../../core/sql/syntax.ts";
import { generalText } from "../../core/values/mod.ts";
import { categoryTable } from "./category_table.ts";

const FLOAT_DIGITS = 17;

/** As in the other tools, a float has no trailing ".0", and an empty string has no quotes. */
function fieldText(value: SqlValue): string {
  if (typeof value === "number" && Number.isFinite(value)) {
    return (value < 0 ? "-" : "") + generalText(Math.abs(value), false, FLOAT_DIGITS);
  }
  if (value instanceof Uint8Array) return inQuotes(plainText(value));
  return value === '""' ? "" : plainText(value);
}

/** The SQL that gives a count the titles, and its groups the order, that its form has. */
function countingSql(form: Exclude<Form, { kind: "rows" }>): string {
  const { category, from, to } = form.range;
  const rows = `from ${quoteName(`${category}:${from}:${to}`)} where ${form.where}`;
  if (form.kind === "count") return `select count(*) as "row" ${rows}`;
  const { kind, column } = form;
  return kind === "distinct"
    ? `select count(*) as "row", count(distinct [${column}]) as k_${column} ${rows}`
    : `select [${column}], count(*) as Count ${rows} group by 1 order by min(_rowid_)`;
}

/** `form` is that of a query that has one, but whose condition is not an expression of aq_pp. */
export async function runSql(
  entry: DatastoreEntry,
  text: string,
  { form, onlyChecks }: { form?: Form; onlyChecks: boolean },
): Promise<void> {
  const isCount = form !== undefined && form.kind !== "rows";
  const query = parseQuery(isCount ? countingSql(form) : quoteRanges(text));
  if (!query.isSelect) throw usageError("a query can only read; start it with select or with");
  const engine = new Engine({
    resolve: (name) => categoryTable(entry, name, text),
    queries: [query],
  });
  try {
    if (onlyChecks) return void await engine.check(query);
    const result = await engine.run(query);
    const formats = result.columns.map(() => fieldText);
    const print = delimitedPrinter(formats, { delimiter: ",", quoting: "nonnumeric" });
    if (isCount) printLine(print(result.columns).slice(0, -1));
    for (const rows of result.batches()) printLine(rows.map(print).join("").slice(0, -1));
  } finally {
    engine.close();
  }
}
