/**
 * An Excel workbook of one sheet. Any thread prints a row as a JSON array of its cells' texts, and
 * `_workbook_packer.ts` makes the sheet on the main thread.
 */
import { MOST_SHEET_COLUMNS } from "../../io/mod.ts";
import { usageError } from "../../messages/mod.ts";
import type { OutputFormat } from "../_format.ts";
import { jsonLines, stringCell } from "./_json.ts";

export const WORKBOOK_OUTPUT: OutputFormat = {
  syntax: "xlsx",
  help: "An Excel workbook. A name that ends in .xlsx implies it.",
  createWriter(columns, options) {
    if (columns.length > MOST_SHEET_COLUMNS) {
      throw usageError(`a sheet holds ${MOST_SHEET_COLUMNS} columns; choose some with -c`);
    }
    const floats = options.floats === "fmt_g" ? "fmt_g" : "fmt_short";
    const lines = jsonLines(columns.map((column) => stringCell(column, floats)), "[]");
    return { begin() {}, write: (rows, out) => lines.write(rows, out) };
  },
  async createAssembler(columns, sink, _threads, { title }) {
    const { WorkbookPacker } = await import("./_workbook_packer.ts");
    return new WorkbookPacker(columns, sink, title);
  },
};
