/** Tells how decoded text is laid out: its kind, its fields and its titles. */
import { COMMA } from "../../memory/mod.ts";
import { byteText } from "../_advice/spec_text.ts";
import { SEPARATOR_LINE } from "../_advice/suspicion.ts";
import type { Field } from "../fields.ts";
import type { InputFormatName } from "../_input_formats.ts";
import type { LogGrammar } from "../_logs/log_format.ts";
import { findLog, type LogHints } from "../_logs/log_formats.ts";
import { findFixedWidths } from "./fixed_width.ts";
import { jsonKeys, keyedField, titleOf } from "./json_keys.ts";
import { columnNames } from "./names.ts";
import { commonestWidth, MOST_CELLS, MOST_RECORDS, type Row, splitRows } from "./records.ts";
import { type Cut, cutAt, findSeparator, findUnlikelySeparator } from "./separator.ts";
import { findHeading, type TitleHints } from "./titles.ts";

export type InputKind =
  | "delimited"
  | "fixed"
  | "one column"
  | "log"
  | "json"
  | "html"
  | "xml"
  | "binary"
  | "empty";

/** What the attributes of `-f` have settled. */
export interface ShapeHints extends TitleHints, LogHints {
  /** The name of an `InputFormat`. */
  readonly format?: string;
  readonly separator?: number;
  readonly quoted?: boolean;
  readonly comment?: string;
}

export interface Shape {
  /** For a `TypedFormat`, the kind is its name. */
  readonly kind: InputKind | InputFormatName;
  /** The name of the `InputFormat` that reads it, where that is not csv. */
  readonly format?: string;
  /** What loginf calls it, where a separator does not name it. */
  readonly label?: string;
  /** How the lines of a log are split. A `-d` by position does not inherit it. */
  readonly log?: LogGrammar;
  /** Whether its numbers never have a decimal comma or grouping marks. */
  readonly hasPlainNumbers?: boolean;
  /** Whether no code page is guessed: a log holds any bytes, and markup names its own encoding. */
  readonly keepsBytes?: boolean;
  readonly separator: number;
  /** Whether quotes are to be read as in CSV, and whether the sample has a field in quotes. */
  readonly quoted: boolean;
  readonly hasQuotes: boolean;
  /** What starts the lines to skip among the records. */
  readonly comment?: string;
  /** For the kind `fixed`: the bytes of each column, with its padding. */
  readonly widths?: readonly number[];
  /** The lines before the titles or, without titles, before the first record. */
  readonly linesBefore: number;
  /** Those and the lines of the titles. In HTML, the rows of `<td>` cells that are not records. */
  readonly linesToSkip: number;
  readonly hasTitle: boolean;
  /** One for each field, as written. It is empty where the input gives none. */
  readonly titles: readonly string[];
  /** Every field as a string, with a legal name. */
  readonly fields: readonly Field[];
  /** The indexes of the fields that are strings, whatever they look like. */
  readonly textFields?: readonly number[];
  /** What had to be guessed, each with the attribute that settles it. */
  readonly doubts: readonly string[];
}

/** How many lines tell JSON lines from text that has some JSON in it. */
const JSON_LOOK = 10;

export const NO_TABLE = {
  separator: COMMA,
  quoted: false,
  hasQuotes: false,
  linesBefore: 0,
  linesToSkip: 0,
  hasTitle: false,
  titles: [],
  fields: [],
  doubts: [],
};

const JSON_TRAITS = { kind: "json", format: "jsn", label: "JSON", hasPlainNumbers: true } as const;
const HTML_TRAITS = { kind: "html", format: "tab", label: "HTML Table", keepsBytes: true } as const;
const XML_TRAITS = { kind: "xml", format: "xml", label: "XML", keepsBytes: true } as const;
const LOG_TRAITS = {
  kind: "log",
  format: "log",
  hasPlainNumbers: true,
  keepsBytes: true,
} as const;

function stringFields(titles: readonly string[]): Field[] {
  return columnNames(titles).map((name) => ({ name, type: "S" }));
}

/** The titles without those at the end that only a trailing separator makes. */
function usedTitles({ cells }: Row, body: readonly Row[]): readonly string[] {
  const isUsed = (_: string, column: number) =>
    cells[column] !== "" || body.some((row) => (row.cells[column] ?? "") !== "");
  return cells.slice(0, cells.findLastIndex(isUsed) + 1);
}

/** The part of a shape that rows of cells tell. `firstLine` is the number of their first line. */
function tableOf(rows: readonly Row[], hints: TitleHints, firstLine: number): Omit<Shape, "kind"> {
  if (rows.length === 0) return NO_TABLE;
  const { first, hasTitle, doubt } = findHeading(rows, hints);
  const head = rows[first];
  const body = rows.slice(first + Number(hasTitle));
  const titles = hasTitle ? usedTitles(head, body) : Array(commonestWidth(body)).fill("");
  const padded = new Set(body.flatMap((row) => row.padded ?? []));
  const line = firstLine + head.line;
  const doubts = {
    "unclear": hasTitle
      ? `line ${line} is taken for titles, but may be a record; title or notitle settles it`
      : `line ${line} is taken for a record, but may be titles; title or notitle settles it`,
    "second title": `line ${line} is taken for titles, but the next row looks like titles too; ` +
      `title or +${firstLine + head.nextLine - 1} settles it`,
  };
  return {
    ...NO_TABLE,
    hasQuotes: rows.some((row) => row.hasQuotes),
    linesBefore: head.line,
    linesToSkip: hasTitle ? head.nextLine : head.line,
    hasTitle,
    titles,
    // Where values are padded, a column that shows no padding yet is likely to.
    fields: stringFields(titles).map((field) =>
      padded.size > 0 ? { ...field, trim: "outside" } : field
    ),
    doubts: doubt === undefined ? [] : [doubts[doubt]],
  };
}

function delimitedShape(cut: Cut, hints: ShapeHints, firstLine: number): Shape {
  const table = tableOf(cut.rows, hints, firstLine);
  const separator = cut.separator.charCodeAt(0);
  const doubts = cut.rival === undefined ? [] : [
    `it is cut at "${cut.separator}", but "${cut.rival}" fits too; ` +
    `csv,sep=${byteText(separator)} or csv,sep=${byteText(cut.rival.charCodeAt(0))} settles it`,
  ];
  const kind = table.fields.length > 1 || hints.separator !== undefined
    ? "delimited"
    : "one column";
  const { quoted, escapes } = cut;
  const fields = table.fields.map((field): Field => escapes ? { ...field, escape: "escq" } : field);
  return { ...table, kind, separator, quoted, fields, doubts: [...doubts, ...table.doubts] };
}

/** One value to a line. It is read as CSV unless that would cut a line. */
function oneColumnShape(text: string, hints: ShapeHints, firstLine: number): Shape {
  const cut = cutAt(text, ",", hints.quoted);
  if (cut.rows.every(({ cells, isMalformed }) => cells.length === 1 && !isMalformed)) {
    return delimitedShape(cut, hints, firstLine);
  }
  const table = tableOf(splitRows(text, "\n", false), hints, firstLine);
  const doubt = "no separator fits most lines, so each line is one value; csv or sep= settles it";
  return { ...table, kind: "one column", doubts: [doubt, ...table.doubts] };
}

function fixedShape(text: string, hints: ShapeHints, firstLine: number): Shape | undefined {
  const cut = findFixedWidths(text);
  if (cut === undefined) return undefined;
  const table = tableOf(cut.rows, hints, firstLine);
  // With a space as the separator, a later value that outgrows its column is an error.
  const fields = table.fields.map((field, index): Field =>
    index === table.fields.length - 1
      ? { ...field, trim: true }
      : { ...field, trim: true, width: cut.widths[index] - 1, separator: " " }
  );
  return {
    ...table,
    kind: "fixed",
    format: "div",
    label: "Fixed-Width",
    widths: cut.widths,
    fields,
  };
}

function jsonShape(pieces: readonly string[]): Shape {
  // Only where each line is a record does a piece from the middle start at one.
  const isByLines = /^\s*\{.*\}[ \t]*\n/.test(pieces[0]);
  const keys = jsonKeys(isByLines ? pieces : pieces.slice(0, 1));
  const titles = keys.map(titleOf);
  const fields = columnNames(titles).map((name, index) => keyedField(name, keys[index]));
  const textFields = [...keys.keys()].filter((index) => keys[index].isText);
  return { ...NO_TABLE, ...JSON_TRAITS, titles, fields, textFields };
}

function htmlShape(text: string, hints: ShapeHints): Shape {
  const cellsOf = (row: string, tag: string) =>
    row.split(new RegExp(`<${tag}(?:\\s[^<>]*)?>`, "i"), MOST_CELLS).slice(1)
      .map((cell) => cell.replace(/<\/t[dh]>[^]*|<[^<>]*>|&#?\w+;/gi, " ").trim());
  const lines = text.split(/<\/tr\s*>|(?=<tr[\s>])/i, MOST_RECORDS);
  const records = lines.map((line) => cellsOf(line, "td")).filter(({ length }) => length > 0);
  const rows = records.map((cells, line) => ({ cells, line, nextLine: line + 1 }));
  const titles = lines.map((line) => cellsOf(line, "th"))
    .find(({ length }) => length > 0 && length === commonestWidth(rows));
  if (titles === undefined) return { ...tableOf(rows, hints, 1), ...HTML_TRAITS };
  return { ...NO_TABLE, ...HTML_TRAITS, hasTitle: true, titles, fields: stringFields(titles) };
}

function logShape(pieces: readonly string[], hints: LogHints): Shape | undefined {
  const log = findLog(pieces, hints);
  if (log === undefined) return undefined;
  const { label, grammar, fields, typed } = log;
  const titles = fields.map(({ name }) => name!);
  const textFields = [...titles.keys()].filter((index) => !typed.includes(titles[index]));
  return { ...NO_TABLE, ...LOG_TRAITS, label, log: grammar, titles, fields, textFields };
}

/** The format that text shows by its first characters. */
function markupFormat(text: string): string | undefined {
  if (/^\s*(\{\s*["}]|\[\s*[{[])/.test(text) || /^\s*\[.*\]\n/.test(text) && isJsonLine(text)) {
    return "jsn";
  }
  // A line of text may come first. It is then a bad record, and not the title of one column.
  const lines = text.split("\n", JSON_LOOK).filter((line) => line !== "");
  if (lines.filter((line) => /^\{".*\}$/.test(line)).length * 2 > lines.length) return "jsn";
  if (!/^\s*<(\?xml|!|[a-z][\w:.-]*(\s[^<>]*)?\/?>)/i.test(text) || !/<\/|\/>/.test(text)) {
    return undefined;
  }
  return /<td[\s>]/i.test(text) ? "tab" : "xml";
}

function isJsonLine(text: string): boolean {
  return jsonKeys([text.trimStart().split("\n", 1)[0]]).length > 1;
}

/** The shape of text, given as its start and other pieces. Each of their lines ends in a line feed. */
export function shapeOf(pieces: readonly string[], hints: ShapeHints, firstLine: number): Shape {
  const [text] = pieces;
  if (!/\S/.test(text)) return { ...NO_TABLE, kind: "empty" };
  if ((hints.logName ?? hints.logFormat) !== undefined) return logShape(pieces, hints)!;
  const format = hints.format ?? markupFormat(text);
  if (format === "jsn") return jsonShape(pieces);
  if (format === "tab") return htmlShape(text, hints);
  if (format === "xml") return { ...NO_TABLE, ...XML_TRAITS };
  const [separatorLine, declared] = text.match(SEPARATOR_LINE) ?? [];
  const given = hints.separator === undefined ? declared : String.fromCharCode(hints.separator);
  if (given !== undefined) {
    const rest = separatorLine === undefined ? text : text.slice(separatorLine.length - 1);
    return delimitedShape(cutAt(rest, given, hints.quoted), hints, firstLine);
  }
  const log = format === "fix" ? undefined : logShape(pieces, hints);
  if (log !== undefined) return log;
  const cut = format === "fix" ? undefined : findSeparator(text, hints.quoted);
  if (cut !== undefined) return delimitedShape(cut, hints, firstLine);
  const fixed = fixedShape(text, hints, firstLine);
  if (fixed !== undefined) return fixed;
  const unlikely = findUnlikelySeparator(text, hints.quoted);
  if (unlikely === undefined) return oneColumnShape(text, hints, firstLine);
  const shape = delimitedShape(unlikely, hints, firstLine);
  const doubt = `it is cut at each "${unlikely.separator}", which may be a part of the values; ` +
    `csv,sep=${byteText(shape.separator)} or csv settles it`;
  return shape.hasTitle ? shape : { ...shape, doubts: [doubt, ...shape.doubts] };
}
