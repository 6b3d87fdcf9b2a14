/** Turns the bytes of an input into typed rows: the format splits, and the rest is common to all. */
import { within } from "../cli/errors.ts";
import { BACKSLASH, hexValue, isBlank, LOWER_X, QUOTE } from "../memory/ascii.ts";
import { bytes, words } from "../memory/heap.ts";
import { kernel } from "../memory/kernel.ts";
import { LOWER, translate, UPPER } from "../memory/text.ts";
import { convertColumn } from "../values/convert.ts";
import { cellOf, setSlice } from "../values/rows.ts";
import { Batch } from "./batch.ts";
import type { Field } from "./fields.ts";
import type { InputFormat, Layout, Span, Splitter } from "./format.ts";
import { checkExact, checkUtf8, misfitProblem } from "./misfit.ts";
import { rewriteNumbers } from "./notation.ts";
import { INPUT_FORMATS } from "./table.ts";
import { VerbatimSplitter } from "./verbatim.ts";

/** For the byte after a backslash, the byte that the pair stands for, or -1. */
function escapeTable(others: "themselves" | "kept", letters: Record<string, string>): Int16Array {
  const table = new Int16Array(256).map((_, byte) => others === "themselves" ? byte : -1);
  for (const [letter, meaning] of Object.entries(letters)) {
    table[letter.charCodeAt(0)] = meaning.charCodeAt(0);
  }
  table[BACKSLASH] = BACKSLASH;
  table[QUOTE] = QUOTE;
  return table;
}

const ESCAPES = {
  esc: escapeTable("themselves", { n: "\n", r: "\r", t: "\t", 0: "\0" }),
  clf: escapeTable("kept", { n: "\n", r: "\r", t: "\t", v: "\v", f: "\f", b: "\b" }),
};

/** Writes the text at `out` with its escapes undone, and returns the end. */
function unescape(kind: "esc" | "clf", start: number, end: number, out: number): number {
  for (let at = start; at < end; at++) {
    let byte = bytes[at];
    if (byte === BACKSLASH && at + 1 < end) {
      const code = (hexValue(bytes[at + 2]) << 4) | hexValue(bytes[at + 3]);
      if (kind === "clf" && bytes[at + 1] === LOWER_X && at + 3 < end && code >= 0) {
        byte = code;
        at += 3;
      } else if (ESCAPES[kind][bytes[at + 1]] >= 0) {
        byte = ESCAPES[kind][bytes[++at]];
      }
    }
    bytes[out++] = byte;
  }
  return out;
}

/** Applies a field's `trm`, escape, `lo` and `up` attributes to its column. */
function cleanColumn(
  { trim, letterCase }: Field,
  escape: Field["escape"],
  batch: Batch,
  column: number,
): void {
  const { arena } = batch;
  for (
    let row = 0, cell = cellOf(batch, 0, column);
    row < batch.count;
    row++, cell += batch.stride
  ) {
    let start = words[cell >> 2];
    let end = words[(cell >> 2) + 1];
    if (escape !== undefined && kernel.findByte(BACKSLASH, start, end) < end) {
      const copy = arena.reserve(end - start);
      end = arena.top = unescape(escape, start, end, copy);
      start = copy;
    }
    if (trim) {
      while (start < end && isBlank(bytes[start])) start++;
      while (start < end && isBlank(bytes[end - 1])) end--;
    }
    if (letterCase !== undefined) {
      const copy = arena.reserve(end - start);
      end = arena.top = translate(letterCase === "lo" ? LOWER : UPPER, start, end, copy);
      start = copy;
    }
    setSlice(cell, start, end);
  }
}

export class RowParser {
  readonly format: InputFormat;
  private readonly splitter: Splitter;

  constructor(readonly layout: Layout) {
    this.format = INPUT_FORMATS[layout.options.format];
    this.splitter = layout.options.verbatim
      ? new VerbatimSplitter(layout, this.format)
      : this.format.createSplitter(layout);
  }

  /** A parser that finds the records of the same input, and takes nothing from them. */
  static skipping(layout: Layout): RowParser {
    return new RowParser({ ...layout, targets: layout.targets.map(() => -1), width: 0 });
  }

  createBatch(mostRows?: number): Batch {
    return new Batch(this.layout.width, mostRows);
  }

  /**
   * Fills `batch` anew with the first records of the span, and returns the address after them. It
   * makes no progress at a record that is incomplete or longer than the limit.
   */
  split(span: Span, batch: Batch): number {
    const end = Math.min(span.end, span.from + this.layout.options.recordLimit);
    const bounded = {
      from: span.from,
      stop: Math.min(span.stop, end),
      end,
      final: span.final && end === span.end,
    };
    batch.clear();
    batch.textStart = span.from;
    return batch.textEnd = within(this.layout.name, () => this.splitter.split(bounded, batch));
  }

  /** Gives the cells of a batch that has been split their final values. */
  convert(batch: Batch): void {
    const { fields, targets, options } = this.layout;
    if (options.checksUtf8) checkUtf8(batch);
    if (options.verbatim) return;
    const hasBackslash = fields.some((field) => field.escape !== undefined) &&
      kernel.findByte(BACKSLASH, batch.textStart, batch.textEnd) < batch.textEnd;
    fields.forEach((field, index) => {
      const column = targets[index];
      const type = field.type ?? "S";
      if (column < 0 || (type !== "S" && !this.format.text)) return;
      const escape = hasBackslash ? field.escape : undefined;
      if (escape || field.trim || field.letterCase) cleanColumn(field, escape, batch, column);
      if (type === "S") return;
      const reject = (row: number, reason: string) => {
        if (batch.problems.has(row)) return;
        const problem = options.detected === undefined
          ? reason
          : misfitProblem(this.layout, index, reason, cellOf(batch, row, column));
        batch.reject(row, `column ${field.name} (${type}): ${problem}`);
      };
      if (type !== "IP" && !field.hex) {
        if (field.decimal ?? field.grouping) rewriteNumbers(field, batch, column, reject);
        if (options.isExact) checkExact(type, batch, column, reject);
      }
      const mode = { hex: field.hex ?? false, keep: true };
      convertColumn(
        type,
        mode,
        cellOf(batch, 0, column),
        batch.stride,
        batch.count,
        batch.arena,
        reject,
      );
    });
  }

  /** The number of line ends in a range. */
  countLines(start: number, end: number): number {
    return this.format.text ? kernel.countByte(this.layout.options.newline, start, end) : 0;
  }

  dispose(): void {
    this.splitter.dispose();
  }
}
