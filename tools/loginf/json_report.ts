/** The report of `-o`. */
import { Kind, KINDS_HELD } from "../../core/formats/mod.ts";
import { encode } from "../../core/memory/mod.ts";
import {
  attributesOf,
  BINARY,
  type ColumnSummary,
  excerptText,
  groupOf,
  ipv4Text,
  type Spread,
  type Summary,
} from "../../core/profile/mod.ts";

/** Text that goes into the report as it is. */
class Literal {
  constructor(readonly text: string) {}
}

/** Bytes from the input, which may be the start of a longer value. */
class Content {
  constructor(readonly text: Uint8Array, readonly length = text.length) {}
}

type Leaf = number | bigint | boolean | string | Literal | Content;
type Json = Leaf | readonly Json[] | { readonly [key: string]: Json | undefined };

const GROUPS: Readonly<Record<string, readonly Kind[]>> = {
  "Type-Empty": [Kind.blank],
  "Type-Integer": [...KINDS_HELD.LS, Kind.unsigned64],
  "Type-Float": [Kind.float],
  "Type-IP": [Kind.address],
  "Type-String": [Kind.string],
};

function print(value: Json, isEncoded: boolean, indent: string): string {
  if (typeof value === "string") return print(new Content(encode(value)), isEncoded, indent);
  if (typeof value !== "object") return String(value);
  if (value instanceof Literal) return value.text;
  if (value instanceof Content) {
    return JSON.stringify(isEncoded ? value.text.toBase64() : excerptText(value));
  }
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const lines = Object.entries(value).filter(([, member]) => member !== undefined)
    .map(([key, member]) =>
      `\n${inner}${isList ? "" : `"${key}" : `}${print(member!, isEncoded, inner)}`
    );
  const [open, close] = isList ? "[]" : "{}";
  return `${open}${lines.join(",")}\n${indent}${close}`;
}

function ratio(part: number, whole: number): number {
  return whole === 0 ? 0 : Number((part / whole).toPrecision(6));
}

function share(count: number, whole: number): Record<string, number> {
  return { Count: count, Percent: ratio(100 * count, whole) };
}

function spread({ count, sum, least, most }: Spread): Json {
  return { Min: Math.min(least, most), Max: most, Avg: ratio(sum, count) };
}

function groupReport(column: ColumnSummary, kinds: readonly Kind[]): Json | undefined {
  const { count, range, samples } = groupOf(column, kinds);
  if (count === 0) return undefined;
  const shown = (value: number | bigint) =>
    kinds[0] === Kind.address ? ipv4Text(Number(value)) : value;
  const binary = kinds[0] === Kind.string ? column.tallies[BINARY].samples.at(0) : undefined;
  return {
    "Rows": share(count, column.lengths.count),
    "Value": range && { Min: shown(range.least), Max: shown(range.most) },
    "Sample": samples.length === 0
      ? undefined
      : samples.map(({ text, length }) => new Content(text, length)),
    "Sample-Has binary": binary && new Content(binary.text, binary.length),
  };
}

function columnReport(column: ColumnSummary, rows: Spread): Json {
  const { field, lengths } = column;
  const sample = column.values.samples.at(0);
  const groups = Object.entries(GROUPS).map(([name, kinds]) => [name, groupReport(column, kinds)]);
  return {
    "Index": column.index + 1,
    "Label": column.title,
    "pp-Type": field.type,
    "pp-Attr": attributesOf(field).join(","),
    "pp-Name": field.name,
    "pp-Sample": sample === undefined ? "" : new Content(sample.text, sample.length),
    "Bytes": share(lengths.sum, rows.sum),
    "Rows": share(lengths.count, rows.count),
    "Length": spread(lengths),
    "Unique Estimate": column.unique,
    ...Object.fromEntries(groups),
  };
}

/** With `isEncoded`, every string value is in base64. */
export function jsonReport(
  { profile, columns }: Summary,
  seconds: number,
  isEncoded: boolean,
): string {
  const { totals, statistics: { lengths, widths } } = profile;
  const report = {
    "Process Time": new Literal(seconds.toFixed(3)),
    "Report String Encoding": isEncoded && new Literal('"base64"'),
    "Source Files": totals.files,
    "Has BOM": totals.markedFiles,
    "Bytes": { Source: totals.bytes, ...share(lengths.sum, totals.bytes) },
    "Lines": { Source: totals.lines, ...share(totals.dataLines, totals.lines) },
    "Rows": { Count: lengths.count, Bad: totals.badRows || undefined, Length: spread(lengths) },
    "Columns": spread(widths),
    "Column": columns.map((column) => columnReport(column, lengths)),
  };
  return `${print(report, isEncoded, "")}\n`;
}
