/** Writing each row as a JSON object on a line of its own. */
import { doubles, encode, kernel, putAscii, SLACK, Style, words } from "../../memory/mod.ts";
import { isNullText } from "../../values/mod.ts";
import type { OutputColumn, OutputFormat, OutputOptions } from "../_format.ts";
import { type CellPrinter, checkNoFormat, LineWriter, valuePrinter } from "./_line_writer.ts";

/** The most that one byte of a JSON string takes, as in `\u0000`. */
const JSON_GROWTH = 6;
/** The print formats whose text is always a JSON number. */
const NUMBER_FORMAT = /^%(l*[diu]|(\.\d*)?l?[eEfgG])$/;

/** How one column is printed, with the text that goes on both sides of its values. */
export interface JsonCell {
  readonly printer: CellPrinter;
  readonly quote: "" | '"';
}

/** Prints a column as JSON strings, whatever its type. */
export function stringCell(column: OutputColumn, floats: OutputOptions["floats"]): JsonCell {
  if (column.type === "S") {
    checkNoFormat(column);
    return { printer: { style: Style.json, room: 2 }, quote: "" };
  }
  const printer = valuePrinter(column, floats);
  if (column.printFormat === undefined) return { printer, quote: '"' };
  // A format may hold any text, so it is printed further on, and escaped from there.
  const gap = printer.room * JSON_GROWTH + SLACK;
  const print = (cell: number, out: number) =>
    kernel.printJsonString(out + gap, printer.print!(cell, out + gap), out);
  const missing = column.isNullable ? '""' : undefined;
  return {
    printer: { style: Style.hostNumber, room: gap + printer.room, print, missing },
    quote: "",
  };
}

function printTextOrNull(cell: number, out: number): number {
  if (isNullText(cell)) return putAscii("null", out);
  return kernel.printJsonString(words[cell >> 2], words[(cell >> 2) + 1], out);
}

function cellFor(column: OutputColumn, options: OutputOptions): JsonCell {
  const { type, printFormat, hasNullText } = column;
  if (hasNullText) {
    return { printer: { style: Style.hostString, room: 2, print: printTextOrNull }, quote: "" };
  }
  const floats = options.floats === "fmt_short" ? "fmt_short" : "exact";
  const isNumber = type !== "S" && type !== "IP" && NUMBER_FORMAT.test(printFormat ?? "%d");
  if (!isNumber) return stringCell(column, floats);
  const printer = valuePrinter(column, floats);
  if (type !== "F") return { printer, quote: "" };
  // The kernel leaves nan and inf to `print`.
  const print = (cell: number, out: number) =>
    Number.isFinite(doubles[cell >> 3]) ? printer.print!(cell, out) : putAscii("null", out);
  return { printer: { ...printer, print }, quote: "" };
}

function withNull({ printer, quote }: JsonCell): JsonCell {
  return {
    printer: printer.missing === undefined ? printer : { ...printer, missing: "null" },
    quote,
  };
}

/** Prints lines of cells between two brackets, each cell after its key, if it has one. */
export function jsonLines(
  cells: readonly JsonCell[],
  [open, close]: string,
  keys: readonly string[] = [],
): LineWriter {
  const before = (index: number) => index === 0 ? open : `${cells[index - 1].quote},`;
  return new LineWriter({
    prefixes: cells.map(({ quote }, index) => encode(before(index) + (keys[index] ?? "") + quote)),
    printers: cells.map(({ printer }) => printer),
    suffix: encode(`${cells.at(-1)!.quote}${close}\n`),
    growth: JSON_GROWTH,
  });
}

export const JSON_OUTPUT: OutputFormat = {
  syntax: "jsn",
  help: "A JSON object for each row, one to a line.",
  createWriter(columns, options) {
    const keys = columns.map(({ label }) => `${JSON.stringify(label)}:`);
    const lines = jsonLines(
      columns.map((column) => withNull(cellFor(column, options))),
      "{}",
      keys,
    );
    return { begin() {}, write: (rows, out) => lines.write(rows, out) };
  },
};
