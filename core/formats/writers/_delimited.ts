/** Writing CSV and other formats with one separator. */
import {
  BACKSLASH,
  bytes,
  CARRIAGE_RETURN,
  LINE_FEED,
  type OutputBuffer,
  QUOTE,
  Style,
  words,
} from "../../memory/mod.ts";
import { warnOnce } from "../../messages/mod.ts";
import { type Rows, rowsOf } from "../../values/mod.ts";
import type { OutputColumn, OutputFormat, OutputOptions } from "../_format.ts";
import { INERT_PRINTER } from "./_inert.ts";
import { type CellPrinter, checkNoFormat, LineWriter, valuePrinter } from "./_line_writer.ts";

/** Prints strings with a backslash before each byte that would end the field or the record. */
function escapingPrinter({ separator, quoted }: OutputOptions): CellPrinter {
  const special = new Uint8Array(256);
  for (const byte of [separator, QUOTE, BACKSLASH]) special[byte] = 1;
  if (!quoted) special[LINE_FEED] = special[CARRIAGE_RETURN] = 1;
  const print = (cell: number, out: number) => {
    const start = words[cell >> 2];
    const end = words[(cell >> 2) + 1];
    if (quoted && start < end) bytes[out++] = QUOTE;
    for (let at = start; at < end; at++) {
      if (special[bytes[at]]) bytes[out++] = BACKSLASH;
      bytes[out++] = bytes[at];
    }
    if (quoted && start < end) bytes[out++] = QUOTE;
    return out;
  };
  return { style: Style.hostString, room: 2, print };
}

function printerFor(column: OutputColumn, options: OutputOptions): CellPrinter {
  if (column.type !== "S") return valuePrinter(column, options.floats);
  checkNoFormat(column);
  if (options.excel) return INERT_PRINTER;
  if (options.escapes) return escapingPrinter(options);
  return { style: options.quoted ? Style.quoted : Style.bare, room: 2 };
}

function lineWriter(columns: readonly OutputColumn[], options: OutputOptions): LineWriter {
  return new LineWriter({
    prefixes: columns.map((_, index) => Uint8Array.from(index === 0 ? [] : [options.separator])),
    printers: columns.map((column) => printerFor(column, options)),
    suffix: Uint8Array.of(LINE_FEED),
    growth: 2,
    separator: options.separator,
  });
}

function writeChecked(lines: LineWriter, rows: Rows, out: OutputBuffer, sizes?: Int32Array): void {
  lines.write(rows, out, sizes);
  if (!lines.hasClash) return;
  warnOnce(
    "warning: an unquoted string in the output holds the separator or a line end, " +
      "so it will not read back; add esc to the output's attributes, or csv for quotes",
  );
}

export const DELIMITED_OUTPUT: OutputFormat = {
  syntax: "csv",
  help:
    "Fields between commas, or sep= bytes, with strings in quotes. The default for a file or a pipe.",
  createWriter(columns, options) {
    const lines = lineWriter(columns, options);
    return {
      begin(out) {
        if (!options.title) return;
        const titles = columns.map(({ label }) => ({ label, type: "S" as const }));
        const types = titles.map(({ type }) => type);
        for (const rows of rowsOf(types, [titles.map(({ label }) => label)])) {
          writeChecked(lineWriter(titles, options), rows, out);
        }
      },
      measures: true,
      write: (rows, out, sizes) =>
        options.verbatim ? lines.write(rows, out, sizes) : writeChecked(lines, rows, out, sizes),
    };
  },
};
