/**
 * Results to look at: bars in text, and a page. Any thread prints a row as a JSON array, with the
 * cells that a table would show and then the values to draw. The main thread does the drawing.
 */
import { encode, scratch } from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import { isNumeric, pickColumns } from "../../values/mod.ts";
import type { OutputColumn, OutputFormat, OutputOptions, Writer } from "../_format.ts";
import { jsonLines, stringCell } from "./_json.ts";
import { tableCell } from "./_table.ts";

/** The titles that aq_cnt and the questions give to the first figure after a group's keys. */
const COUNTS = ["Count", "keys"];

/** The places of the numbers that are not keys, as `status` is before a `Count`. */
function measuresOf(columns: readonly OutputColumn[]): number[] {
  const count = columns.findIndex(({ label, type }) => COUNTS.includes(label) && isNumeric(type));
  // An aggregate, which is titled like bytes.sum, may have been moved before the count.
  return [...columns.keys()].filter((place) =>
    isNumeric(columns[place].type) && (place >= count || columns[place].label.includes("."))
  );
}

/** `drawn` are the places of the columns whose exact values follow the cells. */
function createWriter(
  columns: readonly OutputColumn[],
  options: OutputOptions,
  drawn: readonly number[],
): Writer {
  const cells = columns.map((column) => tableCell(column, options));
  const values = drawn.map((place) =>
    stringCell({ ...columns[place], printFormat: undefined }, "fmt_short")
  );
  const lines = jsonLines([...cells, ...values], "[]");
  const picks = [...columns.keys(), ...drawn];
  return {
    begin() {},
    write(rows, out) {
      const mark = scratch.mark();
      lines.write(pickColumns(rows, picks, scratch), out);
      scratch.release(mark);
    },
  };
}

export const BAR_OUTPUT: OutputFormat = {
  syntax: "bar",
  help: "A table with a bar for each row's first number, not counting the keys of a group.",
  createWriter(columns, options) {
    const [first] = measuresOf(columns);
    if (first === undefined) {
      throw usageError("bar needs a column of numbers to draw; count the rows with aq_cnt -by");
    }
    const titles = `${JSON.stringify([...columns.map(({ label }) => label), ""])}\n`;
    return {
      ...createWriter(columns, options, [first]),
      begin: (out) => options.title ? out.add(encode(titles)) : undefined,
    };
  },
  async createFinisher(columns, options, isOnTerminal) {
    const { BarDrawer } = await import("./_bar_drawer.ts");
    return new BarDrawer(columns, options.title, isOnTerminal);
  },
};

export const PAGE_OUTPUT: OutputFormat = {
  syntax: "html",
  help: "One self-contained page, with a chart and the table.",
  createWriter: (columns, options) => createWriter(columns, options, measuresOf(columns)),
  async createAssembler(columns, sink) {
    const { PageAssembler } = await import("./_page_assembler.ts");
    return new PageAssembler(columns, measuresOf(columns), sink);
  },
};
