/** Looks at the start of text that has a column spec, for signs that the spec would misread it. */
import { Exit, ToolError } from "../cli/errors.ts";
import { warn } from "../cli/messages.ts";
import { COMMA, TAB } from "../memory/ascii.ts";
import { decode } from "../memory/text.ts";
import type { Field } from "./fields.ts";
import { foreignProblem } from "./foreign.ts";
import type { InputOptions } from "./format.ts";
import { byteText } from "./spec_text.ts";

export const SEMICOLON = 0x3b;
export const BAR = 0x7c;

export const SEPARATOR_NAMES: ReadonlyMap<number, string> = new Map([
  [COMMA, "comma"],
  [SEMICOLON, "semicolon"],
  [TAB, "tab"],
  [BAR, "bar"],
]);

/** The first line by which Excel is told the separator. */
export const SEPARATOR_LINE = /^"?sep=([^\r\n])"?[\t,;]*(\r\n?|\n)/i;

const LOOK_SIZE = 4096;

/** The advice to read with another separator. */
export function separatorAdvice(separator: number, { option = "-f" }: InputOptions): string {
  const attribute = separator === COMMA ? "" : `,sep=${byteText(separator)}`;
  const name = SEPARATOR_NAMES.get(separator);
  return `this file looks ${name}-separated; use ${option},csv${attribute}`;
}

/** The whole lines at the start of `head`, without what they hold in quotes. */
function firstLines(head: Uint8Array): string[] {
  const text = decode(head.subarray(0, LOOK_SIZE));
  return text.replace(/"[^"]*"/g, "").split(/\r\n?|\n/).slice(0, -1);
}

/** Refuses a file that is not text, or whose first line names another separator. */
export function refuseMisread(name: string, head: Uint8Array, options: InputOptions): void {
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
export function warnOfSeparator(
  name: string,
  head: Uint8Array,
  options: InputOptions,
  fields: readonly Field[],
): void {
  if (options.format !== "csv" || options.verbatim || fields.length < 2) return;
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

/** Warns where lines have been skipped, and the first record still holds the columns' names. */
export function warnOfTitles(
  name: string,
  rest: Uint8Array,
  line: number,
  { format, separator, skip, option = "-f" }: InputOptions,
  fields: readonly Field[],
): void {
  // A column of another type refuses its title by itself.
  const named = fields.filter((field) => field.name !== undefined);
  if (format !== "csv" || skip?.unit !== "lines" || named.some(({ type }) => type !== "S")) return;
  const [blanks, text] = decode(rest.subarray(0, LOOK_SIZE)).match(/^([\r\n]*)(.*)/)!.slice(1);
  const cells = text.replaceAll('"', "").toLowerCase().split(String.fromCharCode(separator));
  const isTitle = fields.every(({ name }, at) => !name || name.toLowerCase() === cells[at]?.trim());
  if (!isTitle || named.length < 2) return;
  const at = line + (blanks.match(/\r\n?|\n/g)?.length ?? 0);
  warn(`${name} line ${at}: warning: this line looks like the titles; use ${option},+${at}`);
}
