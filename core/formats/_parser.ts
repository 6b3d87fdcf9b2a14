/** Turns the bytes of an input into typed rows: the format splits, and the rest is common to all. */
import { Deriver } from "../derived/mod.ts";
import { BACKSLASH, kernel } from "../memory/mod.ts";
import { within } from "../messages/mod.ts";
import { cellOf, convertColumn, storeMissing } from "../values/mod.ts";
import { misfitProblem } from "./_advice/retry.ts";
import { Batch } from "./_batch.ts";
import { cellsOf, cleanColumn } from "./_clean.ts";
import { skippingComments } from "./_comments.ts";
import { VerbatimSplitter } from "./_delimited/verbatim.ts";
import type { Field } from "./fields.ts";
import type { InputFormat, Layout, Span, Splitter } from "./_format.ts";
import { INPUT_FORMATS } from "./_input_formats.ts";
import { checkExact, checkUtf8, roundingOf, warnOfStrayBytes } from "./_misfit.ts";
import { emptyMatches, hasNotation, rewriteNumbers } from "./_notation.ts";
import { RaggedSplitter } from "./_ragged.ts";
import { RaggedColumnSplitter } from "./_ragged_columns.ts";

function raggedSplitter(layout: Layout, format: InputFormat): Splitter {
  if (!format.text && format.converts) return new RaggedColumnSplitter(layout, format);
  return new RaggedSplitter(layout, format);
}

/** No number of so few digits is out of its type's range, or loses any. */
const SAFE_DIGITS = { I: 9, IS: 9, L: 15, LS: 15, F: 15 };

function isPlainlySound(field: Field, batch: Batch, column: number): boolean {
  const { type = "S", hex } = field;
  const { stride, count } = batch;
  const cell = cellOf(batch, 0, column);
  if (type === "S" || hex || hasNotation(field)) return false;
  if (type === "IP") return kernel.arePlainAddresses(cell, stride, count) !== 0;
  return kernel.arePlainNumbers(cell, stride, count, SAFE_DIGITS[type], type === "F") !== 0;
}

export class RowParser {
  readonly format: InputFormat;
  private readonly splitter: Splitter;
  private deriver?: Deriver;

  constructor(readonly layout: Layout) {
    this.format = INPUT_FORMATS[layout.options.format];
    const { verbatim, ragged } = layout.options;
    if (verbatim) this.splitter = new VerbatimSplitter(layout, this.format);
    else if (ragged !== undefined) this.splitter = raggedSplitter(layout, this.format);
    else this.splitter = this.format.createSplitter(layout);
    this.splitter = skippingComments(this.splitter, layout.options);
  }

  /** A parser that finds the records of the same input, and takes nothing from them. */
  static skipping(layout: Layout): RowParser {
    if (layout.options.ragged !== undefined) return new RowParser(layout);
    return new RowParser({
      ...layout,
      targets: layout.targets.map(() => -1),
      width: 0,
      absent: [],
    });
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
    batch.textStart = batch.countedEnd = span.from;
    batch.countedLines = 0;
    return batch.textEnd = within(this.layout.name, () => this.splitter.split(bounded, batch));
  }

  /** Gives the cells of a batch that has been split their final values. */
  convert(batch: Batch): void {
    const { fields, targets, options, derived } = this.layout;
    if (options.checksUtf8) checkUtf8(batch);
    else if (options.warnsOfStrayBytes) warnOfStrayBytes(this.layout, batch);
    if (options.verbatim || options.ragged !== undefined) return;
    for (const column of this.layout.absent ?? []) {
      for (let row = 0; row < batch.count; row++) storeMissing(cellOf(batch, row, column));
    }
    const hasBackslash = fields.some((field) => field.escape !== undefined) &&
      kernel.findByte(BACKSLASH, batch.textStart, batch.textEnd) < batch.textEnd;
    fields.forEach((field, index) => {
      const column = targets[index];
      const type = field.type ?? "S";
      if (column < 0 || (type !== "S" && !this.format.text && !field.viaText)) return;
      if (this.layout.unread?.includes(column) && isPlainlySound(field, batch, column)) return;
      const escape = hasBackslash ? field.escape : undefined;
      if (escape || field.trim || field.letterCase) {
        cleanColumn(field, escape, cellsOf(batch, field, options), column);
      }
      if (type === "S") return;
      const reject = (row: number, reason: string) => {
        if (batch.problems.has(row)) return;
        const problem = options.detected === undefined
          ? reason
          : misfitProblem(this.layout, index, reason, cellOf(batch, row, column));
        batch.reject(row, `column ${field.name} (${type}): ${problem}`);
      };
      if (field.isNullable && options.missingText) emptyMatches(options.missingText, batch, column);
      if (type !== "IP" && !field.hex) {
        if (hasNotation(field) || field.hasSymbols) rewriteNumbers(field, batch, column, reject);
        if (options.isExact) checkExact(type, batch, column, reject);
        else if (field.isWidened) checkExact(type, batch, column, reject, roundingOf);
      }
      const mode = { hex: field.hex ?? false, keep: true, isNullable: field.isNullable };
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
    if (derived?.length) (this.deriver ??= new Deriver(derived)).fill(batch);
  }

  /** The number of line ends in the text of a batch. */
  linesOf({ countedLines, countedEnd, textEnd }: Batch): number {
    return countedLines + this.countLines(countedEnd, textEnd);
  }

  /** The number of line ends in a range. */
  countLines(start: number, end: number): number {
    return this.format.text ? kernel.countByte(this.layout.options.newline, start, end) : 0;
  }

  dispose(): void {
    this.splitter.dispose();
  }
}
