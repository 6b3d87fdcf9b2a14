/** Looks at the start of text that has a column spec, for signs that the spec would misread it. */
import { BAR, COMMA, decode, SEMICOLON, TAB } from "../../memory/mod.ts";
import { Exit, ToolError, warn } from "../../messages/mod.ts";
import type { Field } from "../fields.ts";
import type { InputOptions } from "../_format.ts";
import { foreignProblem } from "./foreign.ts";
import { byteText } from "./spec_text.ts";

export const SEPARATOR_NAMES: ReadonlyMap<number, string> = new Map([
  [COMMA, "comma"],
  [SEMICOLON, "semicolon"],
  [TAB, "tab"],
  [BAR, "bar"],
]);

/** The first line by which Excel is told the separator. */
export const SEPARATOR_LINE = /^"?sep=([^\r\n])"?[\t,;]*(\r\n?|\n)/i;

const LOOK_SIZE = 4096;
const TITLE_LINES = 20;

/** The advice to read with another separator. */
export function separatorAdvice(separator: number, { option = "-f" }: InputOptions): string {
  const attribute = separator === COMMA ? "" : `,sep=${byteText(separator)}`;
  const name = SEPARATOR_NAMES.get(separator);
  return `this file looks ${name}-separated; use ${option},csv${attribute}`;
}

function firstText(head: Uint8Array): string {
  return decode(head.subarray(0, LOOK_SIZE));
}

/** The whole lines at the start of `head`, without what they hold in quotes. */
function firstLines(head: Uint8Array): string[] {
  const text = firstText(head);
  return text.replace(/"[^"]*"/g, "").split(/\r\n?|\n/).slice(0, -1);
}

/** Refuses a file that is not text, or whose first line names another separator. */
function refuseMisread(name: string, head: Uint8Array, options: InputOptions): void {
  const { skip, format, verbatim, option = "-f" } = options;
  if (skip?.unit === "bytes") return;
  const problem = foreignProblem(head);
  if (problem !== undefined) throw new ToolError(Exit.inputProcessing, `${name}: ${problem}`);
  if (format !== "csv" || verbatim) return;
  const declared = decode(head.subarray(0, 64)).match(SEPARATOR_LINE)?.[1].charCodeAt(0);
  if (declared === undefined || (declared === options.separator && skip !== undefined)) return;
  throw new ToolError(
    Exit.inputProcessing,
    `${name} line 1: this is Excel's sep= line; use ${option},auto, ` +
      `or ${option},csv,sep=${byteText(declared)},+2 to skip it and the titles`,
  );
}

/**
 * Warns where records would be cut at the wrong byte without an error, as when decimal commas give a
 * semicolon file enough fields. The sign is a first line with only the other separator.
 */
function warnOfSeparator(
  name: string,
  head: Uint8Array,
  options: InputOptions,
  fields: readonly Field[],
): void {
  const lines = firstLines(head).filter((line) => line !== "");
  const count = (line: string, byte: number) => line.split(String.fromCharCode(byte)).length;
  const record = lines[options.skip?.count ?? 0];
  if (record === undefined || count(record, options.separator) < fields.length) return;
  if (count(lines[0], options.separator) >= fields.length) return;
  const other = [...SEPARATOR_NAMES.keys()].find((byte) =>
    count(lines[0], byte) >= fields.length && count(lines[0], byte) === count(record, byte)
  );
  if (other !== undefined) warn(`${name}: warning: ${separatorAdvice(other, options)}`);
}

/** Warns where the skipped lines are not the titles of these columns, but some line is. */
function warnOfTitles(
  name: string,
  head: Uint8Array,
  { separator, skip, option = "-f" }: InputOptions,
  fields: readonly Field[],
): void {
  const named = fields.filter((field) => field.name !== undefined);
  if (skip?.unit !== "lines" || named.length < 2) return;
  const lines = firstText(head).toLowerCase().replaceAll('"', "")
    .split(/\r*\n|\r/, TITLE_LINES);
  const rows = lines.map((line) =>
    line.split(String.fromCharCode(separator)).map((cell) => cell.trim())
  );
  const at = rows.findIndex((cells) =>
    named.every(({ name }) => cells.includes(name!.toLowerCase()))
  );
  if (at < 0) return;
  const place = `${name} line ${at + 1}: warning`;
  const isMisplaced = ({ name }: Field, index: number) =>
    name !== undefined && name.toLowerCase() !== rows[at][index];
  if (fields.some(isMisplaced)) {
    warn(`${place}: the titles are in another order than -d; use ${option},bytitle to go by them`);
  }
  // As the first record, the titles are refused by a column of another type, with the same advice.
  const isRefused = at === skip.count && named.some(({ type }) => type !== "S");
  if (at >= skip.count && !isRefused) {
    warn(`${place}: this line looks like the titles; use ${option},+${at + 1}`);
  }
}

/** Warns where `sep=` without `csv` would keep the quotes that are around every field. */
function warnOfQuotes(name: string, head: Uint8Array, options: InputOptions): void {
  if (options.quoted || options.skip === undefined) return;
  const [line] = firstText(head).split(/[\r\n]/, 1);
  const cells = line.split(String.fromCharCode(options.separator));
  if (cells.length < 2 || !cells.every((cell) => /^".*"$/.test(cell))) return;
  warn(
    `${name}: warning: its quotes are read as a part of the values; add csv to read them as quotes`,
  );
}

/** Warns of a spreadsheet's blank row, which would give a record of zeros. */
function warnOfEmptyRow(name: string, head: Uint8Array, options: InputOptions): void {
  const { skip, skipsEmptyRows, option = "-f" } = options;
  if (skip?.unit !== "lines" || skipsEmptyRows) return;
  const separator = String.fromCharCode(options.separator);
  const lines = firstText(head).split(/\r*\n|\r/).slice(0, -1);
  const at = lines.findIndex((line, index) =>
    index >= skip.count && line !== "" && line.replaceAll(separator, "") === ""
  );
  if (at < 0) return;
  const place = `${name} line ${at + 1}: warning`;
  warn(`${place}: this row has only separators; to skip such rows, use ${option},noblank`);
}

/** Checks the first bytes of a text input against its spec. */
export function checkStart(
  name: string,
  head: Uint8Array,
  options: InputOptions,
  fields: readonly Field[],
): void {
  if (options.hasDetectedDialect) return;
  refuseMisread(name, head, options);
  const isQuiet = options.messageLimit === 0 || options.verbatim;
  if (options.format !== "csv" || isQuiet || fields.length < 2) return;
  warnOfSeparator(name, head, options, fields);
  warnOfTitles(name, head, options, fields);
  warnOfQuotes(name, head, options);
  warnOfEmptyRow(name, head, options);
}
