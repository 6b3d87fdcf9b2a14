/** The figures of the reports for people, in words. */
import { inputName } from "../../core/io/mod.ts";
import { withPrefix } from "../../core/messages/mod.ts";
import { type ColumnSummary, ipv4Text, type Summary } from "../../core/profile/mod.ts";
import type { ColumnType } from "../../core/values/mod.ts";

export function countText(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${countText(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A share from 0 to 1. Only none is 0%, and only all is 100%. */
export function percentText(share: number): string {
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share < 1 && share > 0.999) return ">99.9%";
  return `${Number((share * 100).toFixed(1))}%`;
}

export function sizeText(bytes: number): string {
  const { value, prefix } = withPrefix(bytes);
  return prefix === "" ? counted(bytes, "byte") : `${Number(value.toPrecision(3))} ${prefix}B`;
}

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
