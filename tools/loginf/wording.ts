/** The figures of the reports for people, in words. */
import { inputName } from "../../core/io/mod.ts";
import { counted, countText } from "../../core/pages/wording.ts";
import { type ColumnSummary, ipv4Text, type Summary } from "../../core/profile/mod.ts";
import type { ColumnType } from "../../core/values/mod.ts";

export * from "../../core/pages/wording.ts";

export function valueText(type: ColumnType, value: number | bigint): string {
  return type === "IP" ? ipv4Text(Number(value)) : String(value);
}

export function spanText(least: string, most: string): string {
  return least === most ? least : `${least} to ${most}`;
}

/** The range of a column's values, or of a string column's lengths. */
export function rangeText({ field: { type }, values: { range }, lengths }: ColumnSummary): string {
  if (type !== "S" || lengths.count === 0) {
    return range ? spanText(valueText(type, range.least), valueText(type, range.most)) : "";
  }
  const span = spanText(countText(lengths.least), countText(lengths.most));
  return `${span} ${span === "1" ? "byte" : "bytes"}`;
}

export function uniqueText({ distinct, unique }: ColumnSummary): string {
  return `${distinct instanceof Uint8Array ? "~" : ""}${countText(unique)}`;
}

/** The share of the rows in which the column is blank or missing. */
export function blankShare({ rows }: Summary, { blanks, lengths }: ColumnSummary): number {
  return (blanks + rows - lengths.count) / Math.max(rows, 1);
}

export function sourceText({ profile: { reading, totals } }: Summary): string {
  const [first = "-"] = reading.paths;
  const name = inputName(first);
  return totals.files > 1 ? `${name} and ${counted(totals.files - 1, "other file")}` : name;
}

/** What is irregular in the rows, a sentence each. */
export function remarksOn({ profile: { totals, statistics: { widths } } }: Summary): string[] {
  const remarks = [];
  if (widths.least < widths.most) {
    remarks.push(`Rows have from ${widths.least} to ${widths.most} fields.`);
  }
  if (totals.badRows > 0) remarks.push(`Skipped ${counted(totals.badRows, "bad record")}.`);
  return remarks;
}
