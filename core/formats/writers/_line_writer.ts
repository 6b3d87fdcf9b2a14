/** Prints each row as one line of text. The kernel does the usual values and calls back for others. */
import {
  callbacks,
  COLUMN,
  joinBytes,
  kernel,
  LINE,
  LONGEST_SHORT_PREFIX,
  type OutputBuffer,
  placeBytes,
  placeStructs,
  putAscii,
  Style,
  words,
} from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import {
  compilePrintFormat,
  type Integer,
  isMissing,
  LONGEST_ADDRESS,
  LONGEST_NUMBER,
  printAddress,
  printFloat,
  printInteger,
  printShortest,
  readCell,
  type Rows,
} from "../../values/mod.ts";
import type { OutputColumn, OutputOptions } from "../_format.ts";

export interface CellPrinter {
  readonly style: Style;
  /** The most that a value takes, apart from the contents of a string. */
  readonly room: number;
  /** Prints what the kernel does not, at `out`, and returns the end. */
  readonly print?: (cell: number, out: number) => number;
  /** The text of a missing value, where the column may have them. */
  readonly missing?: string;
}

export interface LineShape {
  /** The text before each column. */
  readonly prefixes: readonly Uint8Array[];
  readonly printers: readonly CellPrinter[];
  readonly suffix: Uint8Array;
  /** The most that one byte of a string takes. */
  readonly growth: number;
  /** The byte that `hasClash` looks for. */
  readonly separator?: number;
}

export function checkNoFormat({ label, printFormat }: OutputColumn): void {
  if (printFormat !== undefined) throw usageError(`${label}: a print format is for numbers`);
}

/** The printer for a column of numbers or addresses. */
export function valuePrinter(column: OutputColumn, floats: OutputOptions["floats"]): CellPrinter {
  return { ...presentPrinter(column, floats), missing: column.isNullable ? "" : undefined };
}

function presentPrinter(
  { type, printFormat }: OutputColumn,
  floats: OutputOptions["floats"],
): CellPrinter {
  const valueOf = (cell: number) => readCell(type, cell) as Integer;
  const format = printFormat ?? (type === "F" && floats === "fmt_g" ? "%g" : undefined);
  if (format !== undefined) {
    const { longest, print } = compilePrintFormat(format, type);
    return {
      style: Style.hostNumber,
      room: longest,
      print: (cell, out) => print(valueOf(cell), out),
    };
  }
  if (type === "IP") {
    const print = (cell: number, out: number) =>
      printAddress(words[cell >> 2], words[(cell >> 2) + 1], out);
    return { style: Style.address, room: LONGEST_ADDRESS, print };
  }
  if (type !== "F") {
    const print = (cell: number, out: number) => printInteger(valueOf(cell), out);
    return {
      style: type.endsWith("S") ? Style.signed : Style.unsigned,
      room: LONGEST_NUMBER,
      print,
    };
  }
  const print = floats === "fmt_short" ? printShortest : printFloat;
  return {
    style: floats === "fmt_short" ? Style.hostNumber : Style.float,
    room: LONGEST_NUMBER,
    print: (cell, out) => print(valueOf(cell) as number, out),
  };
}

/** The `summary` in the kernel's `Column`. */
function summaryOf(prefix: Uint8Array, style: Style): bigint {
  const summary = new Uint8Array(8);
  summary.set(prefix.subarray(0, LONGEST_SHORT_PREFIX));
  summary.set([Math.min(prefix.length, LONGEST_SHORT_PREFIX + 1), style], LONGEST_SHORT_PREFIX);
  return new BigUint64Array(summary.buffer)[0];
}

export class LineWriter {
  private readonly line: number;
  private readonly printCell: typeof callbacks.printCell;

  constructor({ prefixes, printers, suffix, growth, separator = 0 }: LineShape) {
    const texts = joinBytes([...prefixes, suffix]);
    let text = placeBytes(texts).start;
    const columns = printers.map(({ style }, index) => {
      const prefix = prefixes[index];
      const prefixLength = prefix.length;
      text += prefixLength;
      return { summary: summaryOf(prefix, style), prefix: text - prefixLength, prefixLength };
    });
    this.line = placeStructs(LINE, [{
      columns: placeStructs(COLUMN, columns).start,
      columnCount: printers.length,
      suffix: text,
      suffixLength: suffix.length,
      fixedRoom: printers.reduce((sum, printer) => sum + printer.room, texts.length),
      growth,
      out: 0,
      separator,
      hasClash: false,
    }]).start;
    this.printCell = (column, cell, out) => {
      const { print, missing } = printers[column];
      return missing !== undefined && isMissing(cell) ? putAscii(missing, out) : print!(cell, out);
    };
  }

  /** Whether a bare string has held the separator or a line end. */
  get hasClash(): boolean {
    return words[(this.line + LINE.hasClash) >> 2] !== 0;
  }

  /** `sizes`, if given, is on the heap, and receives the size of each line. */
  write({ start, stride, count }: Rows, out: OutputBuffer, sizes?: Int32Array): void {
    callbacks.printCell = this.printCell;
    for (let done = 0;; out.makeRoom()) {
      done += kernel.writeLines(
        this.line,
        start + done * stride,
        stride,
        count - done,
        out.top,
        out.limit,
        sizes === undefined ? 0 : sizes.byteOffset + done * 4,
      );
      out.top = words[(this.line + LINE.out) >> 2];
      if (done === count) return;
    }
  }
}
