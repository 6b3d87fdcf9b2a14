/**
 * A table for a person to read. Any thread prints a row as a JSON array of its cells' texts, and
 * `table_aligner.ts` lines them up on the main thread.
 */
import { doubles, encode, putAscii, Style } from "../../memory/mod.ts";
import { LONGEST_NUMBER, printShortest } from "../../values/mod.ts";
import type { OutputColumn, OutputFormat, OutputOptions } from "../_format.ts";
import { type JsonCell, jsonLines, stringCell } from "./_json.ts";

const DIGITS = 6;
/** From this value up, six significant digits would not show two decimals. */
const LARGE = 10_000;

function printBriefly(cell: number, out: number): number {
  const value = doubles[cell >> 3];
  if (!Number.isFinite(value)) return printShortest(value, out);
  const rounded = Math.abs(value) < LARGE ? value.toPrecision(DIGITS) : value.toFixed(2);
  return putAscii(String(Number(rounded)), out);
}

export function tableCell(column: OutputColumn, { floats }: OutputOptions): JsonCell {
  const isBrief = column.type === "F" && column.printFormat === undefined && floats === "exact";
  if (!isBrief) return stringCell(column, floats);
  const printer = {
    style: Style.hostNumber,
    room: LONGEST_NUMBER,
    print: printBriefly,
    missing: "",
  };
  return { printer, quote: '"' };
}

export const TABLE_OUTPUT: OutputFormat = {
  syntax: "table",
  help: "Aligned columns, for a person to read. The default on a terminal.",
  createWriter(columns, options) {
    const lines = jsonLines(columns.map((column) => tableCell(column, options)), "[]");
    const titles = `${JSON.stringify(columns.map(({ label }) => label))}\n`;
    return {
      begin: (out) => options.title ? out.add(encode(titles)) : undefined,
      write: (rows, out) => lines.write(rows, out),
    };
  },
  async createFinisher(columns, options) {
    const { TableAligner } = await import("./table_aligner.ts");
    return new TableAligner(columns, options.title);
  },
};
