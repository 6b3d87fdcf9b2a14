/** Warns where the answer of q 3.1.6, which q keeps, is likely wrong. The reader warns of odd lines. */
import { encode, scratch, shown } from "../../core/memory/mod.ts";
import { warnOnce } from "../../core/messages/mod.ts";
import { type Binding, type Query, type SqlColumn, withTableNames } from "../../core/sql/mod.ts";
import { columnUses, tokensOf, type Use } from "../../core/sql/syntax.ts";
import { foldCase } from "../../core/values/mod.ts";

const SEPARATOR_FLAGS: Readonly<Record<string, string>> = {
  "\t": "-t",
  ",": "-d ','",
  ";": "-d ';'",
  "|": "-p",
};

/** What a query does with its columns. */
interface Usage {
  readonly uses: ReadonlyMap<string, ReadonlySet<Use>>;
  readonly query: Query;
}

function shownText(text: string): string {
  return shown(scratch.add(encode(text)), scratch.top);
}

/** Whether text in the column changes an answer. `size + 0` is right for a `-`, but not for `1,200`. */
function isMisled({ name, type }: SqlColumn, stray: string, { uses, query }: Usage): boolean {
  const own = uses.get(foldCase(name)) ?? new Set();
  // In a numeric column the text does no harm once it is filtered out.
  const isKnown = query.calls.has("typeof") || query.sql.includes(`'${stray}'`);
  if (type !== "text" && isKnown) return false;
  const isDecorated = /\d/.test(stray) && Number.isNaN(Number(stray));
  return own.has("aggregate") || own.has("sort") || own.has("comparison") ||
    (own.has("arithmetic") && isDecorated);
}

function warnOfColumn(table: string, column: SqlColumn, usage: Usage): void {
  const { strayText, longId } = column.facts ?? {};
  const place = `${table}: warning: column ${column.name}`;
  if (strayText !== undefined && isMisled(column, strayText, usage)) {
    const effect = column.type === "text"
      ? "so its numbers compare as text, and may not add up"
      : "which compares above all its numbers, and may not add up";
    warnOnce(
      `${place} has the text ${shownText(strayText)}, ${effect}; ` +
        "aq_sql reads NA as NULL, and 1,200 or $5 as a number",
      "text among numbers",
    );
  }
  const isNamed = usage.query.names?.has(foldCase(column.name)) ?? true;
  if (longId !== undefined && isNamed) {
    warnOnce(
      `${place} is numeric, so ${shownText(longId)} loses its last digits; ` +
        "aq_sql keeps them, and so does --as-text",
      "long id",
    );
  }
}

/** For a query that has run. One that fails has a message of its own. */
export function warnOfMisreading(query: Query, bindings: readonly Binding[]): void {
  const sql = withTableNames(query, query.tables.map(() => "t"));
  const all = bindings.flatMap(({ table }) => table.columns.map(({ name }) => name));
  const usage = { query, uses: columnUses(sql, tokensOf(sql), all) };
  for (const { table, wanted } of bindings) {
    if (!("load" in table)) continue;
    const name = table.label === "-" ? "standard input" : table.label;
    const separator = table.facts?.otherSeparator;
    if (separator === undefined) {
      for (const index of wanted) warnOfColumn(name, table.columns[index], usage);
      continue;
    }
    warnOnce(
      `${name}: warning: its lines are read as one column, but seem to be separated by ` +
        `${JSON.stringify(separator)}; use ${
          SEPARATOR_FLAGS[separator]
        }, or aq_sql, which detects that`,
      "other separator",
    );
  }
}
