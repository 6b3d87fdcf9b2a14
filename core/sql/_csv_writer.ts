/** Writes results as CSV. In SQLite each value has its own type, which core/formats cannot print. */
import type { SqlValue } from "./_table.ts";
import { valueText } from "./_value_text.ts";

export interface CsvOptions {
  readonly delimiter: string;
  readonly quoting: "minimal" | "all" | "nonnumeric" | "none";
}

/** Gives the text of a row, with its line end. */
export type RowPrinter = (row: readonly SqlValue[]) => string;

export function inQuotes(text: string): string {
  return `"${text.includes('"') ? text.replaceAll('"', '""') : text}"`;
}

/** A value that needs no quotes is left as it is, so that a format still sees a number. */
export function quoterOf({ quoting, delimiter }: CsvOptions): (value: SqlValue) => SqlValue {
  if (quoting === "none") return (value) => value;
  if (quoting === "all") return (value) => value === null ? null : inQuotes(valueText(value));
  const needsQuotes = (text: string) =>
    quoting === "nonnumeric" || text.includes(delimiter) || text.includes('"') ||
    text.includes("\n");
  return (value) => typeof value === "string" && needsQuotes(value) ? inQuotes(value) : value;
}

export function plainText(value: SqlValue): string {
  return value === null ? "" : valueText(value);
}

export function delimitedPrinter(
  formats: readonly ((value: SqlValue) => string)[],
  plan: CsvOptions,
): RowPrinter {
  const quote = quoterOf(plan);
  return (row) => {
    let line = formats[0](quote(row[0]));
    for (let column = 1; column < row.length; column++) {
      line += plan.delimiter + formats[column](quote(row[column]));
    }
    return `${line}\n`;
  };
}
