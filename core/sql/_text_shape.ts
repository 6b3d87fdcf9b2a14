/** Settles the columns of delimited text from its first records. */
import { ToolError } from "../messages/mod.ts";
import { ColumnFacts } from "./_column_facts.ts";
import { SqlExit, tooManyColumns } from "./_failures.ts";
import { MOST_COLUMNS, type SqlColumn } from "./_table.ts";

export const SAMPLE_ROWS = 100;

export interface ShapeOptions {
  readonly hasTitles: boolean;
  /** Relaxed pads short rows and merges extra fields, strict does neither, and fluffy only pads. */
  readonly mode: "relaxed" | "strict" | "fluffy";
  readonly columnCount?: number;
  readonly asText: boolean;
}

type Sample = readonly (readonly string[])[];

const DIGITS = String.raw`\p{Nd}+(?:_\p{Nd}+)*`;
const DECIMAL = String.raw`(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[+-]?${DIGITS})?`;
/** Python's notation, which has more than SQLite converts. What it does not convert stays text. */
const INTEGER = new RegExp(`^[+-]?${DIGITS}$`, "u");
const REAL = new RegExp(`^[+-]?(?:${DECIMAL}|inf|infinity|nan)$`, "iu");
const PADDED = /^0\d+$/;

/** The narrowest type for all values but the blank ones. */
export function typeOfValues(values: readonly string[]): SqlColumn["type"] {
  const filled = values.map((value) => value.trim()).filter((value) => value !== "");
  if (filled.length === 0) return "text";
  if (filled.every((value) => INTEGER.test(value))) return "int";
  return filled.every((value) => REAL.test(value)) ? "real" : "text";
}

function valuesOf(rows: Sample, column: number): string[] {
  return rows.map((row) => row[column] ?? "");
}

function titleProblem(title: string, index: number, titles: readonly string[]): string | undefined {
  if (title.trim() === "") return "is empty";
  if (titles.indexOf(title) < index) return "is there twice";
  if (typeOfValues([title]) !== "text") return "is a number";
  if (title !== title.trim()) return "has spaces around it";
  if (title.includes(",")) return "has a comma; check the delimiter";
  if (title.includes("\0")) return "has a zero byte; check the encoding";
  return title.includes("\n") ? "has a line end" : undefined;
}

function checkTitles(name: string, titles: readonly string[]): void {
  titles.forEach((title, index) => {
    const problem = titleProblem(title, index, titles);
    if (problem === undefined) return;
    throw new ToolError(
      SqlExit.badTitles,
      `${name}: bad header row: title ${index + 1}, ${JSON.stringify(title)}, ${problem}; ` +
        "without -H, the columns are c1, c2 and so on",
    );
  });
}

function strictWidth(
  name: string,
  rows: Sample,
  titles: readonly string[] | undefined,
  given?: number,
): number {
  const counts = [...new Set(rows.map(({ length }) => length))];
  const refuse = (problem: string) =>
    new ToolError(
      SqlExit.fieldCount,
      `${name}: strict mode: ${problem}; check the delimiter, or use -m relaxed`,
    );
  if (counts.length === 0) throw refuse("there are no rows to count the columns of");
  if (counts.length > 1) throw refuse(`the first rows have ${counts.join(" or ")} columns`);
  const [width] = counts;
  if (width !== (given ?? width)) {
    throw refuse(`the rows have ${width} columns, but -c says ${given}`);
  }
  if (width !== (titles?.length ?? width)) {
    throw refuse(`the rows have ${width} columns, but the header has ${titles!.length}`);
  }
  return width;
}

function widthOf(
  name: string,
  rows: Sample,
  titles: readonly string[] | undefined,
  options: ShapeOptions,
): number {
  if (options.mode === "strict") return strictWidth(name, rows, titles, options.columnCount);
  if (rows.length === 0) return titles?.length ?? 0;
  return options.columnCount ?? Math.max(1, ...rows.map(({ length }) => length));
}

export function detectColumns(
  name: string,
  titles: readonly string[] | undefined,
  rows: Sample,
  options: ShapeOptions,
): SqlColumn[] {
  const length = widthOf(name, rows, titles, options);
  if (length > MOST_COLUMNS) throw tooManyColumns(name);
  checkTitles(name, titles ?? []);
  return Array.from({ length }, (_, index) => {
    const values = valuesOf(rows, index);
    const type = options.asText ? "text" : typeOfValues(values);
    const paddedValue = type === "text" ? undefined : values.find((value) => PADDED.test(value));
    const facts = options.asText ? undefined : new ColumnFacts(type, values);
    return { name: titles?.[index] ?? `c${index + 1}`, type, paddedValue, facts };
  });
}

/** Whether the first row alone keeps all columns from being numeric. */
export function seemsTitled(rows: Sample, columns: readonly SqlColumn[]): boolean {
  return columns.every(({ type }) => type === "text") &&
    columns.some((_, index) => typeOfValues(valuesOf(rows.slice(1), index)) !== "text");
}
