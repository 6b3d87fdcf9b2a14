/**
 * An Excel workbook of one sheet. Any thread prints a row as a JSON array of its cells' texts, and
 * `_workbook_packer.ts` makes the sheet on the main thread.
 */
import { MOST_SHEET_COLUMNS } from "../../io/mod.ts";
import { encode } from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import type { OutputFormat } from "../_format.ts";
import { jsonLines, stringCell } from "./_json.ts";

export const WORKBOOK_OUTPUT: OutputFormat = {
  syntax: "xlsx",
  help: "An Excel workbook. A name that ends in .xlsx implies it.",
  isWholeFile: true,
  createWriter(columns, options) {
    if (options.append) throw usageError("a workbook cannot be appended to; leave out app");
    if (columns.length > MOST_SHEET_COLUMNS) {
      throw usageError(`a sheet holds ${MOST_SHEET_COLUMNS} columns; choose some with -c`);
    }
    const floats = options.floats === "fmt_g" ? "fmt_g" : "fmt_short";
    const lines = jsonLines(columns.map((column) => stringCell(column, floats)), "[]");
    // The titles are sent even under notitle, so that no rows still make a workbook.
    const titles = `${JSON.stringify(columns.map(({ label }) => label))}\n`;
    return {
      begin: (out) => out.add(encode(titles)),
      write: (rows, out) => lines.write(rows, out),
    };
  },
  async createFinisher(columns, options) {
    const { WorkbookPacker } = await import("./_workbook_packer.ts");
    return new WorkbookPacker(columns, options.title);
  },
};
